// A project of sspwd: an SQLite file in which three columns are encrypted.
import { fromBase64, fromUtf8 } from "../../crypto/bytes.ts";
import type { Draft } from "../../vault/entry.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import { field, makeDraft } from "../items/draft.ts";
import { Icons } from "../items/icons.ts";
import { listWarning } from "../report.ts";
import type { Format, Reader } from "../source/input.ts";
import { asList, asObject, asText, isObject, type JsonObject, parseJson } from "../source/json.ts";
import type { Skipped, SourceFolder } from "../types.ts";
import { needsCommandLine } from "./pgp-store.ts";
import { currentKey, FERNET_START, fernetKey, type OpenValue } from "./sspwd-keys.ts";

const ENCRYPTED_COLUMNS = ["email", "password", "notes"];
/** Left by an interrupted change of passphrase, after which the rows may be under this salt. */
const NEW_SALT = "salt.bin.tmp";

const KNOWN_COLUMNS = new Set([
  ...ENCRYPTED_COLUMNS,
  ...["id", "title", "username", "url", "icon", "category", "service_type", "tags", "login_methods", "company_id"],
  ...["user_created_at", "created_at", "updated_at"],
]);

/** A cell that should be JSON and is not is kept as text. */
function jsonCell(cell: unknown): unknown {
  try {
    return typeof cell === "string" && cell !== "" ? parseJson(cell) : undefined;
  } catch (error) {
    if (hasCode(error, "invalid")) return cell;
    throw error;
  }
}

/** The file in `icons/` that holds an icon: an uploaded one, or sspwd's copy of one from the web. */
function iconFile(value: unknown, catalogue: JsonObject[]): string {
  const uploaded = /^\/api\/v1\/icons\/([^/?]+)/.exec(asText(value))?.[1];
  return uploaded ?? asText(catalogue.find((icon) => icon.value === value)?.cached_filename);
}

function iconOf(row: JsonObject, picture: (value: unknown) => string | undefined): string | undefined {
  const { type, value } = asObject(jsonCell(row.icon));
  const [letter] = asText(value);
  if (type === "letter") return letter && `letter:${letter}`;
  const brand = type === "iconify" ? /^simple-icons:(\w+)$/.exec(asText(value))?.[1] : undefined;
  return brand ? `brand:${brand}` : value ? picture(value) : undefined;
}

function toDraft(row: JsonObject, company: JsonObject, icon: string | undefined): Draft {
  const text = (column: string) => asText(row[column]);
  const list = (column: string) => asList(jsonCell(row[column])).map(asText);
  const address = asList(jsonCell(company.address)).flatMap((parts) =>
    isObject(parts) ? Object.values(parts) : parts,
  );
  const unknown = Object.keys(row).filter((column) => !KNOWN_COLUMNS.has(column));
  const category = text("category").toLowerCase();
  return makeDraft({
    title: text("title"),
    username: text("username"),
    password: text("password"),
    urls: [text("url")],
    notes: text("notes"),
    tags: list("tags"),
    category: category === "other" || category === "archive" ? undefined : category,
    archived: category === "archive",
    icon,
    created: row.created_at,
    updated: row.updated_at,
    fields: [
      field("email", text("email"), "email"),
      field("service type", text("service_type"), "text"),
      field("login methods", list("login_methods").join("\n"), "text"),
      field("user since", text("user_created_at"), "datetime"),
      field("company", asText(company.name), "text"),
      field("company address", address.map(asText).filter(Boolean).join("\n"), "text"),
      field("company revenue (USD)", asText(company.revenue), "number"),
      ...unknown.map((column) => field(column, text(column))),
    ],
  });
}

async function deriveKeys(project: SourceFolder, passphrase: string, fernet: boolean): Promise<OpenValue> {
  const keys: OpenValue[] = [];
  for (const file of project.paths.includes(NEW_SALT) ? ["salt.bin", NEW_SALT] : ["salt.bin"]) {
    const salt = project.read(file);
    if (salt.length >= 16) keys.push(await (fernet ? fernetKey : currentKey)(passphrase, salt));
    else if (file !== NEW_SALT) throw new CofferError("invalid", `${file} is damaged: it is too short`);
  }
  return (sealed) => keys.map((open) => open(sealed)).find((value) => value !== undefined);
}

/** Decrypts `rows` in place, and returns the values that it could not. */
async function decryptRows(project: SourceFolder, rows: JsonObject[], passphrase: string): Promise<Skipped[]> {
  const verifier = project.paths.includes("verify.bin") ? project.read("verify.bin") : undefined;
  const cells = rows.flatMap((row) =>
    ENCRYPTED_COLUMNS.map((column) => ({ row, column, text: asText(row[column]) })).filter(({ text }) => text !== ""),
  );
  const verifierText = (verifier && fromUtf8(verifier)) ?? "";
  const samples = verifier ? [verifierText] : cells.map(({ text }) => text);
  const fernet = samples.some((text) => text.startsWith(FERNET_START));
  const open = await deriveKeys(project, passphrase, fernet);
  const openText = (text: string) => open(fromBase64(text) ?? new Uint8Array(0));

  // Addresses were not encrypted in the days of Fernet.
  const sealed = cells.filter(({ column, text }) => !fernet || column !== "email" || text.startsWith(FERNET_START));
  const skipped: Skipped[] = [];
  for (const { row, column, text } of sealed) {
    row[column] = openText(text);
    const item = `${asText(row.title)}: ${column}`;
    if (row[column] === undefined) skipped.push({ item, reason: "it is damaged and cannot be decrypted" });
  }
  if (skipped.length < sealed.length) return skipped;
  const verified = !verifier ? sealed.length === 0 : (fernet ? openText(verifierText) : open(verifier)) !== undefined;
  const interrupted = project.paths.includes(NEW_SALT) && sealed.length > 0;
  if (verified && !interrupted) return skipped;
  const hint = interrupted ? "a change of its passphrase was interrupted: try both the old and the new one" : undefined;
  throw new CofferError("wrong-passphrase", "wrong passphrase for the sspwd project", { hint });
}

const readSspwd: Reader<SourceFolder> = async (project, { tools, passphrase }) => {
  if (!tools?.readTables) throw needsCommandLine("an sspwd project");
  if (!project.paths.includes("vault.db")) {
    const inner = project.paths
      .filter((path) => path.endsWith("/vault.db"))
      .map((path) => path.replace(/\/vault\.db$/, ""));
    const hint = inner.length > 0 ? `import the folders of its projects one by one: ${inner.join(", ")}` : undefined;
    throw new CofferError("invalid", `${project.name} is not an sspwd project: it has no vault.db`, { hint });
  }
  if (project.paths.some((path) => /^vault\.db-(wal|journal)$/.test(path) && project.read(path).length > 0)) {
    throw new CofferError("invalid", "vault.db is in the middle of a change", {
      hint: "open it in sspwd, then close sspwd",
    });
  }
  const { entries: rows, companies = [], icon_catalogue: catalogue = [] } = tools.readTables(project.read("vault.db"));
  if (!rows) throw new CofferError("invalid", "vault.db has no table of entries");
  if (passphrase === undefined) throw new CofferError("locked", "the sspwd project needs its passphrase");
  const skipped = await decryptRows(project, rows, passphrase);

  const companyById = new Map(companies.map((company) => [company.id, company]));
  const icons = new Icons();
  const picture = (value: unknown) => {
    const file = iconFile(value, catalogue);
    const name = asText(catalogue.find((icon) => icon.value === value)?.label) || file.replace(/\.\w+$/, "");
    return project.paths.includes(`icons/${file}`) ? icons.add(name, project.read(`icons/${file}`)) : undefined;
  };
  const entries = rows.map((row) => toDraft(row, companyById.get(row.company_id) ?? {}, iconOf(row, picture)));
  // An upload that no entry has yet is the user's too.
  for (const { value } of catalogue) if (asText(value).startsWith("/api/")) picture(value);
  const used = new Set(rows.map((row) => row.company_id));
  for (const { id, name } of companies) {
    if (!used.has(id)) skipped.push({ item: `company ${asText(name)}`, reason: "no entry belongs to it" });
  }
  const pictured = rows
    .filter((row, index) => isObject(jsonCell(row.icon)) && !entries[index]?.icon)
    .map((row) => asText(row.title));
  return {
    plaintext: false,
    entries,
    skipped,
    settings: icons.settings,
    warnings: listWarning("Icons were not imported from", pictured),
  };
};

export const sspwd: Format<SourceFolder> = {
  detect: ({ paths }) => paths.some((path) => /^([^/]+\/)?vault\.db$/.test(path)),
  read: readSspwd,
};
