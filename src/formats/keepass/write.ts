// The KDBX 4 export.
import { fromHex, toBase64, toHex, utf8 } from "../../crypto/bytes.ts";
import { cryptoReady, hash } from "../../crypto/key.ts";
import { randomBytes } from "../../crypto/random.ts";
import { KINDS, kindOf } from "../../kinds/kinds.ts";
import { passkeysOf } from "../../kinds/passkey.ts";
import type { Draft, ExportedEntry } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { type Costs, DEFAULT_COSTS, LIMITS, MIB } from "../../vault/limits.ts";
import { Caveats, hasCategory } from "../report.ts";
import type { Exported, ExportOptions } from "../types.ts";
import { sealContainer } from "./container.ts";
import { agentKey, breaksRules } from "./integration.ts";
import { entryElement, hasPlaceholders, mainOneTimeField, timesElement, type WriteContext } from "./write-entry.ts";
import { textElement, xmlSafe } from "./xml.ts";

interface Folder {
  entries: ExportedEntry[];
  folders: Map<string, Folder>;
}

function arrange(entries: ExportedEntry[]): Folder {
  const root: Folder = { entries: [], folders: new Map() };
  for (const entry of entries) {
    const names = entry.folder === "" ? [] : xmlSafe(entry.folder).split("/");
    // Whatever is too deep to be read back shares one group, whose name has the slashes.
    if (names.length > LIMITS.nesting) names.push(names.splice(LIMITS.nesting - 1).join("/"));
    let folder = root;
    for (const name of names) {
      const inner = folder.folders.get(name) ?? { entries: [], folders: new Map() };
      folder.folders.set(name, inner);
      folder = inner;
    }
    folder.entries.push(entry);
  }
  return root;
}

function* groupElement(name: string, folder: Folder, context: WriteContext): Generator<string> {
  yield `<Group><UUID>${toBase64(randomBytes(16))}</UUID>${textElement("Name", name)}<IconID>48</IconID>`;
  yield timesElement(context.now, context.now);
  for (const entry of folder.entries) {
    yield entryElement(entry, toBase64(fromHex(entry.id)), xmlSafe(entry.folder), context);
  }
  for (const [innerName, inner] of folder.folders) yield* groupElement(innerName, inner, context);
  yield "</Group>";
}

// Without the two history settings, KeePass would drop old versions at the first edit.
const OPENING = `<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<KeePassFile><Meta><Generator>Coffer</Generator><DatabaseName>Coffer</DatabaseName>
<RecycleBinEnabled>True</RecycleBinEnabled><RecycleBinUUID>AAAAAAAAAAAAAAAAAAAAAA==</RecycleBinUUID>
<HistoryMaxItems>-1</HistoryMaxItems><HistoryMaxSize>-1</HistoryMaxSize>`;

function* document(entries: ExportedEntry[], pictures: string, context: WriteContext): Generator<Uint8Array> {
  let text = `${OPENING}${pictures}</Meta><Root>`;
  for (const piece of groupElement("Coffer", arrange(entries), context)) {
    text += piece;
    if (text.length < MIB) continue;
    yield utf8(text);
    text = "";
  }
  yield utf8(`${text}<DeletedObjects/></Root></KeePassFile>`);
}

/** The uploaded icons that KeePass can show, and the id of each by an entry's `icon`. */
function customIcons(settings: ExportOptions["settings"] = {}): { pictures: string; icons: Map<string, string> } {
  const icons = new Map<string, string>();
  const elements = Object.entries(settings).flatMap(([key, image]) => {
    const data = /^data:image\/(?!svg)[\w.+-]+;base64,([A-Za-z\d+/=]+)$/.exec(String(image))?.[1];
    if (!key.startsWith("icon:") || !data) return [];
    const [name, uuid] = [key.slice("icon:".length), toBase64(randomBytes(16))];
    icons.set(`upload:${name}`, uuid);
    return `<Icon><UUID>${uuid}</UUID>${textElement("Name", name)}<Data>${data}</Data></Icon>`;
  });
  return { pictures: `<CustomIcons>${elements.join("")}</CustomIcons>`, icons };
}

/** Equal contents are stored once, as an entry's earlier versions mostly repeat them. */
function poolAttachments(versions: Pick<Draft, "attachments">[]): {
  pool: Uint8Array[];
  positions: Map<Uint8Array, number>;
} {
  const pool: Uint8Array[] = [];
  const positions = new Map<Uint8Array, number>();
  const byDigest = new Map<string, number>();
  for (const version of versions) {
    for (const { bytes } of version.attachments ?? []) {
      const digest = toHex(hash(bytes));
      const position = byDigest.get(digest) ?? pool.push(bytes) - 1;
      byDigest.set(digest, position);
      positions.set(bytes, position);
    }
  }
  return { pool, positions };
}

const CAVEATS: [applies: (entry: ExportedEntry) => unknown, caveat: string][] = [
  [breaksRules, "KeePassXC will not follow every rule for matching an address, though Coffer reads them back"],
  [(entry) => passkeysOf(entry).length > 1, "All of an entry's passkeys are in the file, but KeePassXC uses one"],
  [({ fields }) => fields.some(({ type }) => type === "binary"), "KeePass shows binary values as Base64"],
  [
    ({ fields }) => fields.filter(({ type }) => type === "totp").length > 1,
    "All of an entry's one-time secrets are in the file, but KeePassXC makes codes from one",
  ],
  [
    (entry) => /^\s*otpauth:\/\/hotp/i.test(mainOneTimeField(entry)?.value ?? ""),
    "Counter-based one-time secrets are in the file, but KeePassXC cannot make their codes",
  ],
  [hasPlaceholders, "KeePass will take text such as {USERNAME} or {REF:…} for a placeholder"],
  [
    ({ title, fields }) => [title, ...fields.map(({ value }) => value)].some((text) => /\p{Surrogate}/u.test(text)),
    "Text that is not valid Unicode was written with replacement characters",
  ],
];

export async function writeKdbx(
  entries: ExportedEntry[],
  { passphrase, settings, dryRun }: ExportOptions,
  costs: Costs = DEFAULT_COSTS,
): Promise<Exported> {
  const { pictures, icons } = customIcons(settings);
  const agentKeys: WriteContext["agentKeys"] = new Map();
  const caveats = new Caveats();
  for (const entry of entries) {
    const note = caveats.about(entry);
    if (hasCategory(entry) || (entry.icon && !icons.has(entry.icon)) || entry.favourite || entry.archived) {
      note(
        "KeePass does not show categories, some icons, or favourite and archived marks, though Coffer reads them back",
      );
    }
    for (const [applies, caveat] of CAVEATS) if (applies(entry)) note(caveat);
    const key = agentKey(entry);
    if (key) agentKeys.set(entry, key);
    else if (kindOf(entry.category) === KINDS["ssh-key"])
      note("These SSH keys are in the file, but not set up for KeePassXC's agent");
  }
  const warnings = caveats.sentences();
  if (dryRun) return { bytes: new Uint8Array(0), warnings };
  if (!passphrase) throw new CofferError("invalid", "a KDBX export needs a passphrase of its own");
  await cryptoReady;
  const { pool, positions } = poolAttachments([
    ...entries.flatMap((entry) => [entry, ...(entry.history ?? [])]),
    ...agentKeys.values(),
  ]);
  const context = { positions, icons, agentKeys, now: new Date().toISOString() };
  const bytes = await sealContainer(
    pool,
    (mask) => document(entries, pictures, { ...context, mask }),
    passphrase,
    costs,
  );
  return { bytes, warnings };
}
