// What may be written. Messages name the part, never its value.
import { fromBase64, utf8 } from "../../crypto/bytes.ts";
import { FIELD_TYPES, type FieldContent } from "../entry.ts";
import { CofferError } from "../errors.ts";
import { checkSize, LIMITS } from "../limits.ts";
import { joinPath } from "../path.ts";

function checkLength(what: string, text: string): void {
  if (text.length > LIMITS.path && [...text].length > LIMITS.path) {
    throw new CofferError(
      "limit",
      `${what} is longer than the limit of ${LIMITS.path.toLocaleString("en")} characters`,
    );
  }
}

export function checkName(what: string, name: unknown): string {
  if (typeof name !== "string" || name === "") throw new CofferError("invalid", `${what} must not be empty`);
  checkLength(what, name);
  return name;
}

export function checkPath(folder: string, title: string): void {
  checkLength("the path", joinPath(folder, title));
  checkName("the title", title);
  if (folder.split("/").length > LIMITS.nesting) {
    throw new CofferError("limit", `folders nest deeper than the limit of ${LIMITS.nesting} levels`);
  }
}

export function checkField({ name, type, value }: FieldContent): void {
  checkName("a field's name", name);
  if (!FIELD_TYPES.includes(type)) {
    throw new CofferError("invalid", `the field "${name}" has an unknown type`, {
      hint: `use ${FIELD_TYPES.join(", ")}`,
    });
  }
  if (typeof value !== "string") throw new CofferError("invalid", `the value of the field "${name}" must be text`);
  // No character takes more than three bytes, so a short text needs no measuring.
  if (type !== "binary" && value.length * 3 <= LIMITS.fieldValue) return;
  const bytes = type === "binary" ? fromBase64(value) : utf8(value);
  if (!bytes) throw new CofferError("invalid", `the value of the binary field "${name}" must be Base64`);
  checkSize(`the value of the field "${name}"`, bytes.length, LIMITS.fieldValue);
}

export function parseTime(what: string, text: string): number {
  const time = Date.parse(text);
  if (Number.isNaN(time))
    throw new CofferError("invalid", `${what} is not a date`, { hint: "write it like 2030-01-31" });
  return time;
}

/** A day, or a moment in UTC. Other spellings would mean different moments on different devices. */
export function asExpiry(text: string): string {
  const time = parseTime("the expiry", text);
  return /^\d{4}-\d\d-\d\d(T[\d:.]+Z)?$/.test(text) ? text : new Date(time).toISOString();
}
