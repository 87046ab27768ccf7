// KDBX files and KeePass's XML export.
import type { Draft } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { checkSize, LIMITS, MIB } from "../../vault/limits.ts";
import { Icons } from "../items/icons.ts";
import { passkeyWarnings } from "../items/in-kind.ts";
import { listWarning, pathOf } from "../report.ts";
import type { Contents, Input, Reader } from "../source/input.ts";
import { decodeText } from "../source/text.ts";
import type { Skipped } from "../types.ts";
import { damaged } from "./binary.ts";
import { openContainer } from "./container.ts";
import { type Database, type Group, type KeePassEntry, readDatabase } from "./database.ts";
import { HIDE_ENTRY } from "./integration.ts";
import { LAYOUT_KEY, readLayout } from "./layout.ts";
import { hasReference, References } from "./references.ts";
import { toDraft } from "./to-draft.ts";
import { xmlSafe } from "./xml.ts";

/** From the top down, without the root group, whose name is the database's. */
function lineage(group: Group): Group[] {
  const groups: Group[] = [];
  for (let at = group; at.parent; at = at.parent) groups.unshift(at);
  if (groups.length <= LIMITS.nesting) return groups;
  throw new CofferError("limit", `the groups are nested deeper than the limit of ${LIMITS.nesting} levels`);
}

function folderOf(group: Group): string {
  return lineage(group)
    .map(({ name }) => name)
    .join("/");
}

function convert(
  entry: KeePassEntry,
  database: Database,
  references: References,
  icon: string | undefined,
  old: boolean,
) {
  const layout = readLayout(entry.customData);
  const strings = new Map(entry.strings);
  if (!layout?.literal) for (const [key, stored] of strings) strings.set(key, references.resolve(entry, key) ?? stored);
  const missing: string[] = [];
  const attachments = entry.attachments.flatMap(({ name, content }) => {
    const bytes = typeof content === "string" ? database.attachments.get(content) : content;
    if (!bytes) missing.push(name);
    return bytes ? [{ name: name || "attachment", bytes }] : [];
  });
  // KeePass does not record where an earlier version was.
  const found = folderOf(entry.group);
  const exact = layout?.folder;
  const folder = exact !== undefined && (old || xmlSafe(exact) === found) ? exact : found;
  const dangling = !layout?.literal && [...strings.values()].some(({ value }) => hasReference(value));
  return { draft: toDraft({ entry, layout, folder, strings, attachments, icon }), missing, dangling };
}

function toContents(database: Database, plaintext: boolean): Contents {
  const references = new References(database.entries);
  const inBin = (group: Group) => lineage(group).some(({ uuid }) => uuid === database.recycleBin);
  const icons = new Icons();
  const iconOf = ({ icon }: KeePassEntry) => {
    const picture = icon === undefined ? undefined : database.icons.get(icon);
    return picture && icons.add(picture.name || `KeePass ${icon?.slice(0, 8)}`, picture.bytes);
  };
  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  const flagged = { dangling: [] as string[], decorated: [] as string[], plugins: [] as string[] };
  let attached = 0;
  for (const entry of database.entries) {
    const icon = inBin(entry.group) ? undefined : iconOf(entry);
    const { draft, missing, dangling } = convert(entry, database, references, icon, false);
    const path = pathOf(draft);
    if (inBin(entry.group)) {
      skipped.push({ item: path, reason: "it is in the recycle bin" });
      continue;
    }
    const history = entry.history.map((old) => convert(old, database, references, iconOf(old), true).draft);
    entries.push(history.length > 0 ? { ...draft, history } : draft);
    // Many entries can refer to one attachment, and each gets its own copy.
    for (const { bytes } of draft.attachments ?? []) attached += bytes.length;
    checkSize("the KeePass file, unpacked,", attached, LIMITS.unpackedArchive);
    const reason = `its content is not in the file${plaintext ? "; import the KDBX file to get it" : ""}`;
    for (const name of missing) skipped.push({ item: `${path}: attachment ${name}`, reason });
    if (dangling) flagged.dangling.push(path);
    if (entry.coloured || (entry.icon && !icon)) flagged.decorated.push(path);
    if (entry.customData.some(([key]) => ![LAYOUT_KEY, HIDE_ENTRY, "_LAST_MODIFIED"].includes(key)))
      flagged.plugins.push(path);
  }
  const annotated = database.groups.filter((group) => group.annotated && !inBin(group));
  const warnings = [
    ...passkeyWarnings(entries),
    ...listWarning("Field references that could not be resolved were kept as text in", flagged.dangling),
    ...listWarning("Colours, or icons that are too large or no pictures, were not imported from", flagged.decorated),
    ...listWarning("Settings of plugins and browser extensions were not imported from", flagged.plugins),
    ...listWarning(
      "The notes and tags of these groups were not imported",
      annotated.map((group) => folderOf(group) || group.name || "(unnamed)"),
    ),
  ];
  return { plaintext, entries, skipped, warnings, settings: icons.settings };
}

/** In pieces, since the whole can be longer than the longest string. Each ends before a tag where there is one. */
function* decodePieces(xml: Uint8Array): Generator<string> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  for (let start = 0; start < xml.length; ) {
    const tag = xml.subarray(start + MIB, start + 3 * MIB).indexOf("<".charCodeAt(0));
    const end = start + (tag < 0 ? 3 * MIB : MIB + tag);
    let piece: string;
    try {
      piece = decoder.decode(xml.subarray(start, end), { stream: true });
    } catch {
      throw damaged("its XML is not UTF-8");
    }
    yield piece;
    start = end;
  }
}

export const readKdbx: Reader<Input> = async ({ bytes }, context) => {
  const payload = await openContainer(bytes, context);
  return toContents(readDatabase(decodePieces(payload.xml), payload), false);
};

export const readKeePassXml: Reader<Input> = (input, { encoding }) => {
  // An editor that saves in another encoding leaves "utf-8" standing, and UTF-16 shows in the bytes.
  const declared = /^<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(input.head)?.[1];
  const text = declared && !encoding ? decodeText(input.bytes, declared).text : input.text;
  // Space before the declaration is not allowed, but does no harm. Line numbers stay as they are.
  return toContents(readDatabase([text.replace(/^(\s*)<\?xml\s[^>]*>/, "$1")]), true);
};
