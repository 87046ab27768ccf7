import type { FieldContent } from "../../vault/entry.ts";
import { hasCode } from "../../vault/errors.ts";
import type { Output } from "../terminal/output.ts";

/** Whether `coffer otp` would take this field for a one-time secret. */
export function holdsOtp({ name, type }: Omit<FieldContent, "value">): boolean {
  return type === "totp" || name.toLowerCase() === "totp";
}

/** A site shows its secret only once, so a mistake in it must be told now, and not at the next login. */
export async function warnOfUnusableOtp(out: Output, path: string, field: FieldContent): Promise<void> {
  if (!holdsOtp(field) || field.value === "") return;
  const { readOtp } = await import("../../passwords/otp.ts");
  try {
    readOtp(field.value);
  } catch (error) {
    if (!hasCode(error, "invalid")) throw error;
    out.warn(`${path}: ${error.message}. It was stored, but gives no codes: ${error.details.hint}`);
  }
}
