import type { Draft } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { field, makeDraft } from "../items/draft.ts";
import { passkeyWarnings } from "../items/in-kind.ts";
import { categoryOf } from "../items/known-fields.ts";
import { IN_TRASH } from "../report.ts";
import type { Contents, Format, Input, Reader } from "../source/input.ts";
import { asList, asObject, asObjects, asText, isObject, type JsonObject, requireObjects } from "../source/json.ts";
import { findMember, Members, memberJson, parseMember } from "../source/members.ts";
import type { ImportContext, Skipped, SourceFolder } from "../types.ts";
import { protonContent, protonFields } from "./proton-content.ts";

const TRASHED = 2;
/** By an address's `mode`. What Proton calls exact is the host. */
const MATCH_RULES = [undefined, "host", "never", "prefix", "wildcard", "regex", "exact"] as const;

function readItem(item: JsonObject, folder: string, members: Members): Draft {
  const data = asObject(item.data);
  const metadata = asObject(data.metadata);
  const title = asText(metadata.name);
  const { itemUsername, username, itemEmail, password, urls, autofillUrls, totpUri, ...rest } = asObject(data.content);
  const [first, ...others] = [itemUsername ?? username, itemEmail, item.aliasEmail].map(asText).filter(Boolean);
  const addresses = [...asList(urls), ...asObjects(autofillUrls).map(({ url }) => url)].map(asText);
  const apps = asObjects(asObject(asObject(data.platformSpecific).android).allowedApps);
  return makeDraft({
    title,
    folder,
    category: categoryOf(asText(data.type)),
    favourite: item.pinned === true,
    username: first,
    password: asText(password),
    urls: [...new Set(addresses)],
    matches: Object.fromEntries(
      asObjects(autofillUrls).map(({ url, mode }) => [asText(url), MATCH_RULES[Number(asText(mode))]]),
    ),
    totp: asText(totpUri),
    notes: asText(metadata.note),
    fields: [
      ...others.map((email) => field("email", email, "email")),
      ...protonContent(rest),
      ...protonFields(data.extraFields, "extraFields"),
      ...apps.map(({ packageName }) => field("android app", asText(packageName), "text")),
    ],
    // Proton puts an id before the extension, to keep the names in its archive apart.
    attachments: asList(item.files)
      .map(asText)
      .flatMap((name) => members.attach(`files/${name}`, name.replace(/\.[\w-]{10,64}(\.[^.]{1,16})?$/, "$1"), title)),
    created: item.createTime,
    updated: item.modifyTime,
  });
}

function readVaults(data: unknown, members: Members): Contents {
  const { vaults } = asObject(data);
  if (!isObject(vaults)) throw new CofferError("invalid", "the file has no Proton Pass vaults");
  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  for (const { name, items } of Object.values(vaults).map(asObject)) {
    for (const item of requireObjects(items, `items in the vault ${asText(name)}`)) {
      const title = asText(asObject(asObject(item.data).metadata).name);
      if (Number(asText(item.state)) === TRASHED) skipped.push({ item: title, reason: IN_TRASH });
      else entries.push(readItem(item, asText(name), members));
    }
  }
  return { plaintext: true, entries, skipped: skipped.concat(members.report()), warnings: passkeyWarnings(entries) };
}

async function decrypt(message: Uint8Array, { passphrase, tools }: ImportContext): Promise<Uint8Array> {
  if (!tools?.decryptPgp) {
    throw new CofferError("invalid", "this export is encrypted with OpenPGP, which needs gpg", {
      hint: "import it from the command line",
    });
  }
  if (passphrase === undefined) throw new CofferError("locked", "this Proton Pass export needs its passphrase");
  return tools.decryptPgp(message, passphrase);
}

const readProtonZip: Reader<SourceFolder> = async (folder, context) => {
  const path = findMember(folder, "data.json") ?? findMember(folder, "data.pgp") ?? "Proton Pass/data.json";
  const plaintext = path.endsWith(".json");
  const bytes = plaintext ? folder.read(path) : await decrypt(folder.read(path), context);
  const members = new Members(folder, path);
  // Even beside encrypted data, attachments are in the clear.
  return { ...readVaults(parseMember(bytes, path), members), plaintext: plaintext || members.paths.length > 0 };
};

/** Earlier versions encrypted the whole archive. */
const readProtonPgp: Reader<Input> = async ({ name, bytes: message }, context) => {
  const bytes = await decrypt(message, context);
  const isZip = bytes[0] === 0x50 && bytes[1] === 0x4b;
  const contents = isZip
    ? await readProtonZip((await import("../source/archive.ts")).openZip({ name, bytes }), context)
    : readVaults(parseMember(bytes, "the decrypted file"), new Members());
  return { ...contents, plaintext: false };
};

export const protonJson: Format<Input> = {
  detect: ({ json }) => isObject(json.vaults),
  read: ({ json }) => readVaults(json, new Members()),
};

export const protonPgp: Format<Input> = {
  detect: ({ head }) => head.startsWith("-----BEGIN PGP MESSAGE-----"),
  read: readProtonPgp,
};

export const protonZip: Format<SourceFolder> = {
  detect: (folder) => findMember(folder, "data.pgp") !== undefined || "vaults" in memberJson(folder, "data.json"),
  read: readProtonZip,
};
