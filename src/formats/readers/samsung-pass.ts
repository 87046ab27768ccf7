// Samsung Pass's export: Base64 of a salt, an IV and ciphertext, around tables whose cells are Base64 again.
import { fromBase64, fromUtf8 } from "../../crypto/bytes.ts";
import { aesCbcDecrypt, pbkdf2Sha256 } from "../../crypto/foreign.ts";
import type { Draft } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { field, type Item, makeDraft, otpauthUri } from "../items/draft.ts";
import { knownField } from "../items/known-fields.ts";
import { malformed, passwordBytes, withKey } from "../source/encrypted.ts";
import type { Format, Input, Reader } from "../source/input.ts";
import { asObject, asText, parseIfJson } from "../source/json.ts";
import { checkCount } from "../source/limits.ts";
import type { Skipped } from "../types.ts";

const WHAT = "Samsung Pass export";
const ITERATIONS = 70_000;
const SALT_LENGTH = 20;
const BLOCK = 16;
const NO_VALUE = "&&&NULL&&&";

/** Gives the text of the first of these columns that has any. */
type Row = (...columns: string[]) => string;

/** The column holds an address, a bare secret, or JSON with the secret and its settings. */
function oneTimeSecret(cell: string): string {
  const parsed = parseIfJson(cell);
  if (parsed === undefined) return cell;
  const { secret, name, issuer, algorithm, digits, period } = asObject(parsed);
  const settings = { algorithm: asText(algorithm), digits: asText(digits), period: asText(period) };
  return secret
    ? otpauthUri({ secret: asText(secret), issuer: asText(issuer), account: asText(name), ...settings })
    : "";
}

/** By a column that only that table has. */
const TABLES: Record<string, (row: Row) => Item> = {
  password_value(row) {
    const totp = oneTimeSecret(row("otp"));
    const app = row("package_name");
    return {
      title: row("title", "app_name"),
      username: row("username_value"),
      password: row("password_value"),
      urls: [row("origin_url", "host_url") || (app && `androidapp://${app}`)],
      notes: row("credential_memo"),
      totp,
      fields: totp ? [] : [field("otp", row("otp"))],
    };
  },
  name_on_card: (row) => ({
    title: row("reserved_5", "name_on_card"),
    category: "card",
    fields: [
      field("cardholder", row("name_on_card"), "text"),
      // Despite its name, the first of these is in the clear.
      field("number", row("card_number_encrypted", "card_number")),
      field("expiration month", row("expiration_month"), "text"),
      field("expiration year", row("expiration_year"), "text"),
      field("security code", row("security_code")),
    ],
  }),
  street_address: (row) => ({
    title: row("full_name", "name", "street_address"),
    category: "identity",
    fields: Object.entries({
      "full name": row("full_name", "name"),
      company: row("company_name"),
      address: row("street_address"),
      city: row("city"),
      state: row("state"),
      "postal code": row("zipcode", "postal_code"),
      country: row("country_code"),
      phone: row("phone_number"),
      email: row("email"),
    }).map(([name, value]) => knownField(name, value)),
  }),
  note_title: (row) => ({ title: row("note_title"), category: "note", notes: row("note_detail", "note_details") }),
};

/** Cells are decoded only when asked for, since some hold pictures. */
function rowOf(header: string[], line: string, place: string): Row {
  const cells = line.split(";");
  const decode = (column: string) => {
    const bytes = fromBase64(cells[header.indexOf(column)] ?? "");
    const text = bytes && fromUtf8(bytes);
    if (text === undefined) throw malformed(WHAT, `the ${column} of ${place} is not text in Base64`);
    return text === NO_VALUE ? "" : text;
  };
  return (...columns) => columns.map(decode).find(Boolean) ?? "";
}

function readTables(text: string): { entries: Draft[]; skipped: Skipped[] } {
  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  for (const [number, table] of text.split(/^next_table[ \t]*$/m).entries()) {
    const lines = table.split(/[\r\n]+/).filter((line) => line.trim() !== "");
    checkCount(entries.length + lines.length);
    // A version and some flags come before the first table. No cell has an underscore, and every header has one.
    const start = lines.findIndex((line) => line.includes(";") && line.includes("_"));
    if (start < 0) continue;
    const header = lines[start]?.trim().split(";") ?? [];
    const rows = lines.slice(start + 1);
    const [, read] = Object.entries(TABLES).find(([column]) => header.includes(column)) ?? [];
    for (const [index, line] of rows.entries()) {
      const place = `row ${index + 1} of table ${number}`;
      const row = rowOf(header, line, place);
      if (!read) skipped.push({ item: place, reason: "Coffer does not know this kind of item" });
      else
        entries.push(
          makeDraft({ ...read(row), created: row("created_time"), updated: row("modified_time", "date_modified") }),
        );
    }
  }
  return { entries, skipped };
}

/** The salt's length tells it from other files that are all Base64. */
function sealedBytes({ text }: Input): Uint8Array | undefined {
  const bytes = fromBase64(text.trim());
  return bytes && bytes.length > SALT_LENGTH + BLOCK && (bytes.length - SALT_LENGTH) % BLOCK === 0 ? bytes : undefined;
}

const readSamsungPass: Reader<Input> = async (input, { passphrase }) => {
  const bytes = sealedBytes(input);
  if (!bytes) throw malformed(WHAT, "it is cut short or not Base64");
  const key = await pbkdf2Sha256(passwordBytes(WHAT, passphrase), bytes.subarray(0, SALT_LENGTH), ITERATIONS);
  const iv = bytes.subarray(SALT_LENGTH, SALT_LENGTH + BLOCK);
  const data = withKey(key, () => aesCbcDecrypt(key, iv, bytes.subarray(SALT_LENGTH + BLOCK)));
  // Nothing authenticates the file, so text that makes no sense is the only sign of a wrong key.
  const text = data && fromUtf8(data);
  if (!text || !/next_table|password_value/.test(text)) {
    throw new CofferError("wrong-passphrase", `that password does not open this ${WHAT}, or the file is damaged`);
  }
  return { plaintext: false, ...readTables(text) };
};

export const samsungPass: Format<Input> = {
  detect: (input) =>
    /^[A-Za-z\d+/]{60}[A-Za-z\d+/=\s]*$/.test(input.head) &&
    (/\.spass$/i.test(input.name) || sealedBytes(input) !== undefined),
  read: readSamsungPass,
};
