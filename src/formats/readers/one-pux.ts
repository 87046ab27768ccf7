// 1Password's export: a zip of `export.data` and `files/`.
import type { MatchRule } from "../../kinds/addresses.ts";
import { kindField, spelledKind } from "../../kinds/fields.ts";
import type { Draft, FieldContent, FieldType } from "../../vault/entry.ts";
import { field, type Item, makeDraft, withOldPasswords } from "../items/draft.ts";
import { otherFields } from "../items/known-fields.ts";
import { IN_TRASH } from "../report.ts";
import type { Contents, Format, Input } from "../source/input.ts";
import { asList, asObject, asObjects, asText, isObject, type JsonObject, requireObjects } from "../source/json.ts";
import { findMember, Members, parseMember } from "../source/members.ts";
import type { Skipped, SourceFolder } from "../types.ts";

const CATEGORIES = new Map(
  Object.entries({
    "002": "card",
    "003": "note",
    "004": "identity",
    "006": "document",
    "100": "software licence",
    "101": "bank account",
    "102": "database",
    "103": "driving licence",
    "104": "outdoor licence",
    "105": "membership",
    "106": "passport",
    "107": "rewards",
    "108": "social security number",
    "109": "wifi",
    "110": "server",
    "111": "email account",
    "112": "api key",
    "113": "medical record",
    "114": "ssh key",
    "115": "crypto wallet",
  }),
);

/** By the key of a section field's value, and by the letter of a saved form's field. Others are concealed. */
const TYPES = new Map<unknown, FieldType>(
  Object.entries({
    string: "text",
    menu: "text",
    gender: "text",
    creditCardType: "text",
    reference: "text",
    email: "email",
    phone: "phone",
    url: "url",
    totp: "totp",
    T: "text",
    A: "multiline",
    C: "text",
    E: "email",
    U: "url",
    TEL: "phone",
  } as const),
);

/** By an address's `mode`. What 1Password calls exact is the host. */
const MATCH_RULES = new Map<unknown, MatchRule>([
  ["exact", "host"],
  ["host", "host"],
  ["never", "never"],
]);

/** A label is translated and can be changed, while the id of a built-in field is the same everywhere. */
function builtInName(item: Item, id: string): string | undefined {
  // A router's `password` is for its settings, and the network's is `wireless_password`.
  if (id === "password" && item.category === "wifi") return undefined;
  if (id === "username" || id === "password") return item[id] ? undefined : id;
  return kindField(spelledKind(item.category), id)?.name;
}

function valueFields(name: string, kind: string, value: unknown): FieldContent[] {
  if (kind === "date" && typeof value === "number" && value > -6e10 && value < 2e11) {
    return [field(name, new Date(value * 1000).toISOString().slice(0, 10), "date")];
  }
  if (kind === "monthYear") return [field(name, asText(value).replace(/^(\d{4})(\d\d)$/, "$1-$2"), "text")];
  if (!isObject(value)) return [field(name, asText(value), TYPES.get(kind))];
  if (kind === "email") return [field(name, asText(value.email_address), "email")];
  if (kind === "address") {
    const { street, city, state, zip, country, ...rest } = value;
    const lines = [street, city, state, zip, country, ...Object.values(rest)].map(asText);
    return [field(name, lines.filter(Boolean).join("\n"), "text")];
  }
  if (kind !== "sshKey") return [field(name, asText(value))];
  const details = otherFields(value, ["privateKey"]).filter((detail) => detail.value !== value.privateKey);
  return [field(name, asText(value.privateKey)), ...details];
}

export function readOnePuxItem(source: JsonObject, folder: string, members: Members): Draft {
  const overview = asObject(source.overview);
  const details = asObject(source.details);
  const title = asText(overview.title);
  const files = asObjects([details.documentAttributes, source.file]);
  const fields: FieldContent[] = [];
  const item: Item = {
    title,
    folder,
    fields,
    category: CATEGORIES.get(asText(source.categoryUuid)),
    tags: asList(overview.tags).map(asText),
    favourite: Number(asText(source.favIndex)) > 0,
    archived: source.state === "archived",
    password: asText(details.password),
    urls: [...new Set([overview.url, ...asObjects(overview.urls).map(({ url }) => url)].map(asText))],
    matches: Object.fromEntries(asObjects(overview.urls).map(({ url, mode }) => [asText(url), MATCH_RULES.get(mode)])),
    notes: asText(details.notesPlain),
    created: source.createdAt,
    updated: source.updatedAt,
  };

  for (const { designation, name, id, fieldType, value } of asObjects(details.loginFields)) {
    const main = designation === "username" || designation === "password" ? designation : undefined;
    if (main && !item[main]) item[main] = asText(value);
    else fields.push(field(asText(name || id), asText(value), main === "password" ? main : TYPES.get(fieldType)));
  }
  for (const section of asObjects(details.sections)) {
    for (const { title: label, id, value } of asObjects(section.fields)) {
      const builtIn = builtInName(item, asText(id));
      const name = builtIn ?? asText(label || section.title || id);
      for (const [kind, content] of Object.entries(isObject(value) ? value : { unknown: value })) {
        if (kind === "file") files.push(asObject(content));
        else if (kind === "totp" && !item.totp) item.totp = asText(content);
        else if (kind === "address" && builtIn === "address") fields.push(...otherFields(asObject(content)));
        else for (const made of valueFields(name, kind, content)) fields.push(made);
      }
    }
  }
  const handled = [
    "loginFields",
    "sections",
    "notesPlain",
    "password",
    "passwordHistory",
    "documentAttributes",
    "htmlForm",
  ];
  for (const [name, value] of Object.entries(details))
    if (!handled.includes(name)) fields.push(field(name, asText(value)));

  item.attachments = files.flatMap(({ documentId, fileName, name, path }) => {
    const stored = members.paths.find((member) => member === path || member.startsWith(`files/${asText(documentId)}_`));
    return members.attach(stored, asText(fileName ?? name), title);
  });
  const old = asObjects(details.passwordHistory).map(({ value, time }) => ({ password: asText(value), time }));
  return makeDraft(withOldPasswords(item, old));
}

function readAccounts(data: unknown, members: Members): Contents {
  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  for (const account of requireObjects(asObject(data).accounts, "accounts")) {
    for (const vault of requireObjects(account.vaults ?? [], "vaults")) {
      const folder = asText(asObject(vault.attrs).name);
      for (const listed of requireObjects(vault.items ?? [], `items in the vault ${folder}`)) {
        // The first exports wrapped each item once more.
        const item = isObject(listed.item) ? listed.item : listed;
        if (item.trashed === true || item.state === "trashed" || item.state === "deleted") {
          skipped.push({ item: asText(asObject(item.overview).title), reason: IN_TRASH });
        } else entries.push(readOnePuxItem(item, folder, members));
      }
    }
  }
  // A file without a document's name in it is the picture of an account, vault or item.
  return { plaintext: true, entries, skipped: skipped.concat(members.report(/^export\.attributes$|^files\/[^_]*$/)) };
}

export const onePux: Format<SourceFolder> = {
  detect: (folder) => findMember(folder, "export.data") !== undefined,
  read(folder) {
    const path = findMember(folder, "export.data") ?? "export.data";
    return readAccounts(parseMember(folder.read(path), path), new Members(folder, path));
  },
};

export const onePuxData: Format<Input> = {
  detect: ({ json }) => "vaults" in asObject(asList(json.accounts)[0]),
  read: ({ json }) => readAccounts(json, new Members()),
};
