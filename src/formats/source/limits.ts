import { CofferError } from "../../vault/errors.ts";
import { LIMITS } from "../../vault/limits.ts";

/** A key derivation cost from a file. Nothing has authenticated it, and it decides how long we work. */
export function readCost(what: string, value: unknown, highest: number): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < 1) {
    throw new CofferError("invalid", `the file's ${what} is missing or not a positive whole number`);
  }
  if (value > highest) throw new CofferError("limit", `the file's ${what} is ${value}, past the limit of ${highest}`);
  return value;
}

/** The vault checks this too, but a file of short lines would fill the memory before it got there. */
export function checkCount(items: number): void {
  if (items <= LIMITS.entries) return;
  const limit = LIMITS.entries.toLocaleString("en");
  throw new CofferError("limit", `the source has more than the limit of ${limit} entries`);
}
