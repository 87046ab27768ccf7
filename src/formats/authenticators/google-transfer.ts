// The links in Google Authenticator's transfer codes. Each is a protocol buffer that holds several accounts.
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { fromBase64 } from "../../crypto/bytes.ts";
import type { OtpParameters } from "../items/draft.ts";
import { toBase32 } from "./codes.ts";

export interface Transfer {
  /** `code` is missing where an account has a setting that is unknown here, and would give wrong codes. */
  accounts: { name: string; code?: OtpParameters }[];
  /** A large export is spread over several links, which share an id. */
  batch: { id: string; size: number; index: number };
}

// By their numbers in the message, where 0 means that none is given.
const ALGORITHMS = ["SHA1", "SHA1", "SHA256", "SHA512", "MD5"];
const DIGITS = [6, 6, 8];
const TYPES = ["totp", "hotp", "totp"];

function readMessage(bytes: Uint8Array): { numbers: Map<number, string>; parts: Map<number, Uint8Array[]> } {
  const numbers = new Map<number, string>();
  const parts = new Map<number, Uint8Array[]>();
  for (const reader = new BinaryReader(bytes); reader.pos < reader.len; ) {
    const [field, type] = reader.tag();
    if (type === WireType.Varint) numbers.set(field, String(reader.uint64()));
    else if (type !== WireType.LengthDelimited) reader.skip(type, field);
    else if (parts.has(field)) parts.get(field)?.push(reader.bytes());
    else parts.set(field, [reader.bytes()]);
  }
  return { numbers, parts };
}

function readAccount(bytes: Uint8Array): Transfer["accounts"][number] {
  const { numbers, parts } = readMessage(bytes);
  const text = (field: number) => new TextDecoder().decode(parts.get(field)?.[0]);
  const choice = <T>(field: number, choices: T[]) => choices[Number(numbers.get(field) ?? 0)];
  const [secret, name] = [parts.get(1)?.[0], text(2)];
  const [algorithm, digits, type] = [choice(4, ALGORITHMS), choice(5, DIGITS), choice(6, TYPES)];
  if (!secret?.length || !algorithm || !digits || !type) return { name };
  const issuer = text(3) || name.slice(0, Math.max(name.indexOf(":"), 0));
  const account = name.startsWith(`${issuer}:`) ? name.slice(issuer.length + 1).trim() : name;
  const counter = numbers.get(7);
  return { name, code: { type, secret: toBase32(secret), issuer, account, algorithm, digits, period: 30, counter } };
}

/** Undefined for a link that is damaged or cut short. */
export function readTransfer(link: string): Transfer | undefined {
  try {
    // A "+" is Base64 here, and so is a space that some program has made of one.
    const data = decodeURIComponent(/[?&]data=([^&]*)/.exec(link)?.[1] ?? "").replaceAll(" ", "+");
    const { numbers, parts } = readMessage(fromBase64(data) ?? new Uint8Array());
    const accounts = parts.get(1)?.map(readAccount);
    const batch = { id: numbers.get(5) ?? "", size: Number(numbers.get(3) ?? 1), index: Number(numbers.get(4) ?? 0) };
    return accounts && { accounts, batch };
  } catch {
    return undefined;
  }
}

/** A sentence for each export of which only some links are among `transfers`. */
export function missingBatches(transfers: Transfer[]): string[] {
  const exports = new Map<string, { size: number; found: Set<number> }>();
  for (const { id, size, index } of transfers.map(({ batch }) => batch)) {
    exports.set(id, { size, found: (exports.get(id)?.found ?? new Set<number>()).add(index + 1) });
  }
  return [...exports.values()]
    .filter(({ size, found }) => found.size < size)
    .map(({ size, found }) => {
      const numbers = [...found].sort((a, b) => a - b).join(", ");
      return `Google Authenticator spread this export over ${size} QR codes, and this is only number ${numbers}. Import the rest too, before you remove any account from the app.`;
    });
}
