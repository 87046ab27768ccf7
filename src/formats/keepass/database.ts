// A KeePass XML document, read into KeePass's own terms.
import { fromBase64, sameBytes, toHex } from "../../crypto/bytes.ts";
import { CofferError } from "../../vault/errors.ts";
import { checkSize, LIMITS } from "../../vault/limits.ts";
import { isoTime } from "../items/draft.ts";
import { gunzip } from "../source/archive.ts";
import { damaged, toUnixTime } from "./binary.ts";
import type { Payload } from "./container.ts";
import { child, children, isTrue, parseXml, textOf, type XmlElement } from "./xml.ts";

export interface Group {
  uuid: string;
  name: string;
  /** Whether it has notes or tags, for which a folder has no place. */
  annotated: boolean;
  parent: Group | undefined;
}

export interface KeePassString {
  value: string;
  concealed: boolean;
}

export interface KeePassEntry {
  /** In hexadecimal, as references spell it. */
  uuid: string;
  group: Group;
  strings: Map<string, KeePassString>;
  /** `content` is the bytes, or their id in `Database.attachments`. */
  attachments: { name: string; content: Uint8Array | string }[];
  tags: string;
  created: string | undefined;
  updated: string | undefined;
  expires: string | undefined;
  /** Settings that users type in, by the name of the field that each becomes. */
  settings: [name: string, value: string][];
  customData: [key: string, value: string][];
  /** Its picture's id in `Database.icons`. */
  icon: string | undefined;
  coloured: boolean;
  history: KeePassEntry[];
}

export interface Database {
  entries: KeePassEntry[];
  groups: Group[];
  attachments: Map<string, Uint8Array>;
  icons: Map<string, { name: string; bytes: Uint8Array | undefined }>;
  recycleBin: string | undefined;
}

const YEAR_10000 = 253_402_300_800;

const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

function base64Of(element: XmlElement): Uint8Array {
  const bytes = fromBase64(element.text);
  if (!bytes) throw damaged("an attachment or a protected value is not Base64");
  return bytes;
}

function uuidOf(parent: XmlElement | undefined, name: string): string {
  return toHex(fromBase64(textOf(parent, name)) ?? new Uint8Array(0));
}

function timeOf(times: XmlElement | undefined, name: string): string | undefined {
  const text = textOf(times, name).trim();
  if (/^\d{4}-/.test(text)) return isoTime(text);
  const bytes = fromBase64(text);
  const seconds = bytes?.length === 8 ? toUnixTime(bytes) : 0;
  return seconds > 0 && seconds < YEAR_10000 ? new Date(seconds * 1000).toISOString() : undefined;
}

function settingsOf(entry: XmlElement): KeePassEntry["settings"] {
  const autoType = child(entry, "AutoType");
  const windows = children(autoType, "Association").map((association) =>
    [textOf(association, "Window"), textOf(association, "KeystrokeSequence")].filter(Boolean).join(": "),
  );
  const settings: KeePassEntry["settings"] = [
    ["override url", textOf(entry, "OverrideURL")],
    ["auto-type sequence", textOf(autoType, "DefaultSequence")],
    ["auto-type windows", windows.join("\n")],
  ];
  return settings.filter(([, value]) => value.trim() !== "");
}

class DocumentReader {
  readonly #payload: Payload | undefined;
  readonly #entries: KeePassEntry[] = [];
  readonly #groups = new Map<XmlElement, Group>();
  readonly #unmasked = new WeakMap<XmlElement, Uint8Array>();
  #unpacked = 0;

  constructor(payload: Payload | undefined) {
    this.#payload = payload;
  }

  /** Protected values are unmasked as they end, wherever they are: skipping one would garble all that follow. */
  consume(element: XmlElement): boolean {
    if (this.#payload && isTrue(element.attributes.Protected)) {
      this.#unmasked.set(element, this.#payload.mask(base64Of(element)));
    }
    if (element.name === "Entry" && element.parent && element.parent.name !== "History") {
      if (this.#entries.push(this.#entry(element, this.#group(element.parent))) > LIMITS.entries) {
        throw new CofferError("limit", `the KeePass file has more than the limit of ${LIMITS.entries} entries`);
      }
      return true;
    }
    if (element.name !== "Group") return element.name === "DeletedObject";
    const annotated = `${textOf(element, "Notes")}${textOf(element, "Tags")}`.trim() !== "";
    Object.assign(this.#group(element), { uuid: uuidOf(element, "UUID"), name: textOf(element, "Name"), annotated });
    element.children = [];
    return true;
  }

  finish(root: XmlElement): Database {
    if (root.name !== "KeePassFile" || !child(root, "Root")) {
      const hint = "from KeePass 1 or KeePassX, open the database in KeePassXC, save it as KDBX, and import that";
      throw new CofferError("invalid", "this is not KeePass 2 XML: it has no KeePassFile with a Root", { hint });
    }
    const meta = child(root, "Meta");
    const [stated, actual] = [fromBase64(textOf(meta, "HeaderHash")), this.#payload?.headerHash];
    if (stated?.length && actual && !sameBytes(stated, actual)) throw damaged("its header has the wrong checksum");

    const attachments = new Map(this.#payload?.attachments.map((bytes, index) => [String(index), bytes]));
    for (const binary of children(child(meta, "Binaries"), "Binary")) {
      attachments.set(binary.attributes.ID ?? "", this.#bytes(binary));
    }
    const icons = new Map(
      children(child(meta, "CustomIcons"), "Icon").map((icon) => [
        uuidOf(icon, "UUID"),
        { name: textOf(icon, "Name"), bytes: fromBase64(textOf(icon, "Data")) },
      ]),
    );
    const bin = uuidOf(meta, "RecycleBinUUID");
    const recycleBin = /[^0]/.test(bin) ? bin : undefined;
    return { entries: this.#entries, groups: [...this.#groups.values()], attachments, icons, recycleBin };
  }

  #group(element: XmlElement): Group {
    let group = this.#groups.get(element);
    if (!group) {
      const parent = element.parent?.name === "Group" ? this.#group(element.parent) : undefined;
      group = { uuid: "", name: "", annotated: false, parent };
      if (this.#groups.set(element, group).size > LIMITS.entries) {
        throw new CofferError("limit", `the KeePass file has more than the limit of ${LIMITS.entries} groups`);
      }
    }
    return group;
  }

  #bytes(element: XmlElement): Uint8Array {
    const stored = this.#unmasked.get(element) ?? base64Of(element);
    const packed = isTrue(element.attributes.Compressed) && stored.length > 0;
    const bytes = packed ? gunzip(stored, "an attachment", LIMITS.attachment) : stored;
    this.#unpacked += bytes.length;
    checkSize("the KeePass file, unpacked,", this.#unpacked, LIMITS.unpackedArchive);
    return bytes;
  }

  #string(element: XmlElement | undefined): KeePassString {
    if (!element) return { value: "", concealed: false };
    const unmasked = this.#unmasked.get(element);
    const concealed = isTrue(element.attributes.Protected) || isTrue(element.attributes.ProtectInMemory);
    return { value: unmasked ? lenientUtf8.decode(unmasked) : element.text, concealed };
  }

  #entry(element: XmlElement, group: Group): KeePassEntry {
    const strings = new Map<string, KeePassString>();
    for (const string of children(element, "String")) {
      // KeePass itself never repeats a key, but other writers have.
      const key = textOf(string, "Key");
      strings.set(strings.has(key) ? `${key} (${strings.size + 1})` : key, this.#string(child(string, "Value")));
    }
    const times = child(element, "Times");
    const attachments = children(element, "Binary").map((binary) => {
      const value = child(binary, "Value");
      const content = value ? (value.attributes.Ref ?? this.#bytes(value)) : new Uint8Array(0);
      return { name: textOf(binary, "Key"), content };
    });
    const icon = uuidOf(element, "CustomIconUUID");
    const items = children(child(element, "CustomData"), "Item");
    return {
      uuid: uuidOf(element, "UUID"),
      group,
      strings,
      attachments,
      tags: textOf(element, "Tags"),
      created: timeOf(times, "CreationTime"),
      updated: timeOf(times, "LastModificationTime"),
      expires: isTrue(textOf(times, "Expires")) ? timeOf(times, "ExpiryTime") : undefined,
      settings: settingsOf(element),
      customData: items.map((item) => [textOf(item, "Key"), textOf(item, "Value")]),
      icon: /[^0]/.test(icon) ? icon : undefined,
      coloured: `${textOf(element, "ForegroundColor")}${textOf(element, "BackgroundColor")}`.trim() !== "",
      history: children(child(element, "History"), "Entry").map((old) => this.#entry(old, group)),
    };
  }
}

/** `payload` is the KDBX file that the XML came from. Without one, no value is masked. */
export function readDatabase(xml: Iterable<string>, payload?: Payload): Database {
  const reader = new DocumentReader(payload);
  return reader.finish(parseXml(xml, (element) => reader.consume(element)));
}
