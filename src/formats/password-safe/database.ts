// The records of a Password Safe database, by the field types of its format 3.
import { fromUtf8, toBase64, toHex } from "../../crypto/bytes.ts";
import type { FieldContent } from "../../vault/entry.ts";
import { toBase32 } from "../authenticators/codes.ts";
import { field } from "../items/draft.ts";
import type { Input, Reader } from "../source/input.ts";
import { decodeText } from "../source/text.ts";
import { type Fields, littleEndian, openRecords } from "./container.ts";
import { codeOf, contentsOf, folderOf, type SafeRecord } from "./records.ts";

const TYPES = {
  uuid: 0x01,
  group: 0x02,
  title: 0x03,
  username: 0x04,
  notes: 0x05,
  password: 0x06,
  created: 0x07,
  passwordChanged: 0x08,
  expires: 0x0a,
  updated: 0x0c,
  url: 0x0d,
  history: 0x0f,
  runCommand: 0x12,
  email: 0x14,
  codeSecret: 0x1b,
  cardNumber: 0x1c,
  cardExpiry: 0x1d,
  cardCode: 0x1e,
  cardPin: 0x1f,
  qrText: 0x20,
  codeHash: 0x21,
  codeDigits: 0x22,
  codePeriod: 0x23,
  codeStart: 0x24,
  attachmentTitle: 0x25,
  attachmentName: 0x27,
  attachment: 0x29,
  passkeyId: 0x2a,
  passkeySite: 0x2b,
  passkeyUser: 0x2c,
  passkeyKey: 0x2e,
  passkeyCount: 0x2f,
};

type Name = keyof typeof TYPES;

/** Reads `fmmnn`, and then for each password its time, its length and itself, with every number in hexadecimal. */
function oldPasswords(history: string): SafeRecord["oldPasswords"] {
  const read = (letters: string[]) => {
    const old: SafeRecord["oldPasswords"] = [];
    const hex = (from: number, to: number) => Number.parseInt(letters.slice(from, to).join(""), 16);
    let at = 5;
    while (old.length < hex(3, 5) && at < letters.length) {
      const end = at + 12 + hex(at + 8, at + 12);
      old.push({ password: letters.slice(at + 12, end).join(""), time: hex(at, at + 8) });
      at = end;
    }
    return at === letters.length ? old : undefined;
  };
  // Lengths count UTF-16 units on Windows, and whole characters elsewhere.
  return (
    read(history.split("")) ??
    read([...history]) ??
    (history.length > 5 ? [{ password: history, time: undefined }] : [])
  );
}

/** The format calls for the secret's bytes, but some programs store its Base32. */
function codeSecret(bytes: Uint8Array): string {
  const text = fromUtf8(bytes) ?? "";
  return /^[a-z2-7 =-]{16,}$/i.test(text) ? text : toBase32(bytes);
}

/** Types that the format has gained since, or that one program uses for itself. */
function unknownFields(fields: Fields): FieldContent[] {
  return [...fields]
    .filter(([type]) => type > TYPES.passkeyCount)
    .map(([type, bytes]) => {
      const text = fromUtf8(bytes);
      return text === undefined ? field(`field ${type}`, toBase64(bytes), "binary") : field(`field ${type}`, text);
    });
}

function recordOf(fields: Fields, encoding: string | undefined): SafeRecord {
  const bytes = (name: Name) => fields.get(TYPES[name]) ?? new Uint8Array();
  // The format asks for UTF-8, and its first versions did not always comply.
  const text = (name: Name) => fromUtf8(bytes(name)) ?? decodeText(bytes(name), encoding ?? "utf-8").text;
  const number = (name: Name) => littleEndian(bytes(name).subarray(0, 8));
  const attachment = {
    name: text("attachmentName") || text("attachmentTitle") || "attachment",
    bytes: bytes("attachment"),
  };
  const passkey = {
    credentialId: toBase64(bytes("passkeyId")),
    rpId: text("passkeySite"),
    username: text("username"),
    userHandle: toBase64(bytes("passkeyUser")),
    key: toBase64(bytes("passkeyKey")),
  };
  return {
    keys: [toHex(bytes("uuid"))],
    title: text("title"),
    folder: folderOf(text("group")),
    category: text("cardNumber") ? "card" : undefined,
    username: text("username"),
    password: text("password"),
    urls: [text("url")],
    notes: text("notes"),
    totp: codeOf(codeSecret(bytes("codeSecret")), number("codeDigits"), number("codePeriod")),
    hasOddCode: number("codeHash") % 4 !== 0 || number("codeStart") !== 0,
    fields: [
      field("email", text("email"), "email"),
      field("number", text("cardNumber")),
      field("expiry", text("cardExpiry"), "text"),
      field("security code", text("cardCode")),
      field("PIN", text("cardPin")),
      field("run command", text("runCommand")),
      field("QR code", text("qrText")),
      field("passkey", fields.has(TYPES.passkeyKey) ? JSON.stringify(passkey) : ""),
      ...unknownFields(fields),
    ],
    attachments: fields.has(TYPES.attachment) ? [attachment] : [],
    created: number("created"),
    updated: number("updated") || number("passwordChanged"),
    expires: number("expires"),
    oldPasswords: oldPasswords(text("history")),
  };
}

export const readDatabase: Reader<Input> = async ({ bytes }, { passphrase, encoding }) => {
  const records = await openRecords(bytes, passphrase);
  return contentsOf(
    records.map((fields) => recordOf(fields, encoding)),
    false,
  );
};
