import type { AttachmentContent } from "../../vault/entry.ts";
import { checkSize, LIMITS } from "../../vault/limits.ts";
import type { Skipped, SourceFolder } from "../types.ts";
import { asObject, type JsonObject, parseJson } from "./json.ts";
import { decodeText } from "./text.ts";

/** The path of the file called `name`: at the top, or in the one folder that was zipped up with it. */
export function findMember({ paths }: SourceFolder, name: string): string | undefined {
  return paths.find((path) => path === name) ?? paths.find((path) => path.slice(path.indexOf("/") + 1) === name);
}

/** The files beside an export's data. It keeps track of those that no item claimed. */
export class Members {
  readonly #missing: Skipped[] = [];
  readonly #folder: SourceFolder | undefined;
  readonly #root: string;
  readonly #unclaimed = new Set<string>();
  /** One file may be attached to many items, and must not be unpacked for each. */
  readonly #contents = new Map<string, Uint8Array>();
  #attached = 0;
  /** Relative to the folder that the data is in. */
  readonly paths: string[];

  /** Without a folder there are none, as when the data was imported alone. */
  constructor(folder?: SourceFolder, dataPath = "") {
    this.#folder = folder;
    this.#root = dataPath.slice(0, dataPath.lastIndexOf("/") + 1);
    const beside = (folder?.paths ?? []).filter((path) => path.startsWith(this.#root) && path !== dataPath);
    this.paths = beside.map((path) => path.slice(this.#root.length));
    for (const path of this.paths) this.#unclaimed.add(path);
  }

  /** The file at `path` under the name `name`. If it is not there, that is noted against `title`. */
  attach(path: string | undefined, name: string, title: string): AttachmentContent[] {
    if (!this.#folder || path === undefined || !(this.#unclaimed.delete(path) || this.#contents.has(path))) {
      this.#missing.push({
        item: `${title}: ${name}`,
        reason: "the export names this attachment but does not hold it",
      });
      return [];
    }
    const bytes = this.#contents.get(path) ?? this.#folder.read(this.#root + path);
    this.#contents.set(path, bytes);
    this.#attached += bytes.length;
    checkSize("the sum of the attachments", this.#attached, LIMITS.unpackedArchive);
    return [{ name: name || "attachment", bytes }];
  }

  /** What was missing, and the files that nothing claimed, apart from those that `expected` matches. */
  report(expected?: RegExp): Skipped[] {
    const left = [...this.#unclaimed].filter((path) => !expected?.test(path));
    return this.#missing.concat(left.map((item) => ({ item, reason: "this file belongs to no imported item" })));
  }
}

export function parseMember(bytes: Uint8Array, name: string): unknown {
  return parseJson(decodeText(bytes, "utf-8").text, name);
}

/** For detection: the object in the file called `name`, or an empty one if there is no such file. */
export function memberJson(folder: SourceFolder, name: string): JsonObject {
  const path = findMember(folder, name);
  return path === undefined ? {} : asObject(parseMember(folder.read(path), path));
}
