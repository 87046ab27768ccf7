// OPVault: a folder with a profile, folders, up to sixteen bands of items, and attachments.
import { fromBase64 } from "../../crypto/bytes.ts";
import { pbkdf2, sha512 } from "../../crypto/foreign.ts";
import type { AttachmentContent, Draft } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { groupBy } from "../../vault/grouping.ts";
import { checkSize, LIMITS } from "../../vault/limits.ts";
import { type FolderNode, placeOf } from "../items/folder-tree.ts";
import { IN_TRASH, listWarning } from "../report.ts";
import {
  base64Member,
  changedData,
  malformed,
  passwordBytes,
  pbkdf2Iterations,
  withKey,
  wrongPassword,
} from "../source/encrypted.ts";
import type { Contents } from "../source/input.ts";
import { asObject, asObjects, asText, type JsonObject, parseJson } from "../source/json.ts";
import { parseMember } from "../source/members.ts";
import { decodeText } from "../source/text.ts";
import type { Skipped, SourceFolder } from "../types.ts";
import { olderDraft } from "./items.ts";
import { isAuthentic, openItemKey, openOpdata } from "./opdata.ts";

const WHAT = "OPVault";
const DELETED = "099";
const ATTACHMENT_HEADER_LENGTH = 16;

interface Keys {
  master: Uint8Array;
  overview: Uint8Array;
}

/** Each file is one JSON object inside a little JavaScript, which is cut off and never run. */
function parseScript(folder: SourceFolder, path: string): JsonObject {
  const { text } = decodeText(folder.read(path), "utf-8");
  const start = text.indexOf("{");
  return start < 0 && /^\s*\w+\(\s*\);?\s*$/.test(text)
    ? {}
    : asObject(parseJson(text.slice(Math.max(start, 0), text.lastIndexOf("}") + 1), path));
}

const bytesOf = (base64: unknown) => fromBase64(asText(base64)) ?? new Uint8Array();

function authentic<T>(opened: T | undefined): T {
  if (opened === undefined) throw changedData(WHAT);
  return opened;
}

function openJson(key: Uint8Array, base64: unknown): JsonObject {
  if (base64 === undefined) return {};
  return asObject(parseMember(authentic(openOpdata(key, bytesOf(base64))), "a decrypted item"));
}

async function unlock(profile: JsonObject, passphrase: string | undefined): Promise<Keys> {
  const iterations = pbkdf2Iterations(profile.iterations);
  const salt = base64Member(WHAT, "salt", profile.salt);
  const sealed = (["masterKey", "overviewKey"] as const).map((name) => base64Member(WHAT, name, profile[name]));
  const derived = await pbkdf2("SHA-512", passwordBytes(WHAT, passphrase), salt, iterations, 64);
  const [master, overview] = withKey(derived, () => sealed.map((each) => openOpdata(derived, each)));
  if (!master && !overview) throw wrongPassword(WHAT);
  return { master: withKey(authentic(master), sha512), overview: withKey(authentic(overview), sha512) };
}

/** A header, metadata, an icon, and then the content. One that was deleted gives nothing. */
function readAttachment(file: Uint8Array, path: string, itemKey: Uint8Array, keys: Keys): AttachmentContent[] {
  if (file.length < ATTACHMENT_HEADER_LENGTH) throw malformed(WHAT, `${path} is cut short`);
  const header = new DataView(file.buffer, file.byteOffset);
  const iconStart = ATTACHMENT_HEADER_LENGTH + header.getUint16(8, true);
  const metadata = asObject(parseMember(file.subarray(ATTACHMENT_HEADER_LENGTH, iconStart), path));
  if (metadata.trashed) return [];
  const bytes = authentic(openOpdata(itemKey, file.subarray(iconStart + header.getUint32(12, true))));
  return [{ name: asText(openJson(keys.overview, metadata.overview).filename) || "attachment", bytes }];
}

function readFolders(listed: JsonObject, keys: Keys): Map<unknown, FolderNode> {
  const folders = Object.entries(listed).map(([id, folder]) => [id, asObject(folder)] as const);
  return new Map(
    folders
      // A smart folder is a saved search.
      .filter(([, { smart, trashed }]) => !smart && !trashed)
      .map(([id, { overview, parent }]) => [id, { name: asText(openJson(keys.overview, overview).title), parent }]),
  );
}

function readItems(folder: SourceFolder, root: string, keys: Keys): Contents {
  const named = (pattern: RegExp) =>
    folder.paths.filter((path) => path.startsWith(root) && pattern.test(path.slice(root.length)));
  const [folderList] = named(/^folders\.js$/);
  const folders = readFolders(folderList ? parseScript(folder, folderList) : {}, keys);
  const files = groupBy(named(/^\w+\.attachment$/), (path) => path.slice(root.length).replace(/_.*/, "").toUpperCase());
  const items = named(/^band_[\da-f]\.js$/i).flatMap((path) => Object.values(parseScript(folder, path)).map(asObject));
  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  const unverified: string[] = [];
  let attached = 0;

  for (const item of items) {
    const id = asText(item.uuid).toUpperCase();
    const paths = files.get(id) ?? [];
    files.delete(id);
    if (item.category === DELETED) continue;
    const overview = openJson(keys.overview, item.o);
    const title = asText(overview.title);
    if (!isAuthentic(keys.overview, item)) unverified.push(title);
    if (item.trashed) {
      skipped.push({ item: title, reason: IN_TRASH });
      continue;
    }
    const itemKey = authentic(openItemKey(keys.master, bytesOf(item.k)));
    const attachments = paths.flatMap((path) => readAttachment(folder.read(path), path, itemKey, keys));
    for (const { bytes } of attachments) attached += bytes.length;
    checkSize("the sum of the attachments", attached, LIMITS.unpackedArchive);
    entries.push(
      olderDraft({
        title,
        folder: placeOf(folders, item.folder).path,
        category: item.category,
        urls: [overview.url, ...asObjects(overview.URLs).map(({ u }) => u)],
        tags: overview.tags,
        favourite: item.fave,
        created: item.created,
        updated: item.updated,
        details: withKey(itemKey, () => openJson(itemKey, item.d)),
        attachments,
      }),
    );
  }
  for (const item of [...files.values()].flat())
    skipped.push({ item, reason: "this file belongs to no imported item" });
  for (const item of named(/^band_[\da-f].+\.js$/i))
    skipped.push({ item, reason: "it is a copy of a band, as a sync conflict leaves" });
  const opening = "The folder, kind, times or trash mark of these items were changed outside 1Password";
  return { plaintext: false, entries, skipped, warnings: listWarning(opening, unverified) };
}

/** `profiles` are the paths of every `profile.js` in the folder. */
export async function readOpVault(folder: SourceFolder, profiles: string[], passphrase?: string): Promise<Contents> {
  const [profile] = profiles;
  if (profile === undefined) throw malformed(WHAT, "it has no default/profile.js");
  if (profiles.length > 1) {
    const hint = "import each vault's folder by itself";
    throw new CofferError("invalid", `${folder.name} holds ${profiles.length} OPVault profiles`, { hint });
  }
  const keys = await unlock(parseScript(folder, profile), passphrase);
  try {
    return readItems(folder, profile.slice(0, profile.lastIndexOf("/") + 1), keys);
  } finally {
    keys.master.fill(0);
    keys.overview.fill(0);
  }
}
