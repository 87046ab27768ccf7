// Sources that Coffer knows and cannot read: what each is, and the steps that give one that it can.
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: signatures of binary files have them.
import { readUint32 } from "../crypto/bytes.ts";
import { CofferError } from "../vault/errors.ts";
import type { Input } from "./source/input.ts";
import type { SourceFolder } from "./types.ts";

/** What it takes for a file to be of a kind. Every sign that is given must fit. */
interface Signs {
  /** Its first bytes, a character for each. */
  start?: RegExp;
  /** Its first 4 KiB, as text. */
  head?: RegExp;
  /** A name in its schema, if it is an SQLite database. */
  schema?: RegExp;
  /** For a file that has no signature, and is not text. */
  name?: RegExp;
}

type Known<T> = [signs: T, what: string, steps: string];

const SQLITE = /^SQLite format 3\0/;
const COFFER_APPLICATION_ID = 0x436f6672;
const SCHEMA_LENGTH = 262_144;

const STEPS = {
  vault:
    "if it is a copy of this vault, use \"coffer merge FILE\"; for another vault, run 'coffer export --vault FILE --format json' and import that",
  backup: 'use "coffer merge FILE" if it is of this vault, or "coffer restore FILE" to get its vault back',
  sync: 'set up its vault with "coffer clone FOLDER", naming the folder that the devices sync through',
  chromium: "in the browser, open Password Manager, then Settings, then Export passwords, and import the CSV",
  firefox: "in Firefox, open about:logins, choose Export Passwords from its menu, and import the CSV",
  apple: "in the Passwords app or in Safari, choose File, then Export, and import the CSV or zip",
  onePassword: "in 1Password, choose File, then Export, and import the 1PUX or 1PIF file",
  bitwarden: 'in Bitwarden, choose Export vault as ".json" or "Password protected", and import that',
  enpass: "in Enpass, choose File, then Export, then .json, and import that",
  roboForm: "in RoboForm, open Options, then Account & Data, then Export, and import the CSV",
  asCsv: "open it in that program, export it as CSV, and import that",
  dashlane: "in Dashlane, open Settings, then Export data, choose CSV, and import the zip",
};

const FILES: Known<Signs>[] = [
  [{ start: /^COFFER(PK|MB)/ }, "a backup of a Coffer vault", STEPS.backup],
  [{ start: /^COFFER(SY|HO)/ }, "a file from a Coffer sync folder", STEPS.sync],

  [
    { schema: /password_value/ },
    "the password database of Chrome or a browser like it, tied to its computer",
    STEPS.chromium,
  ],
  [{ schema: /nssPrivate|moz_logins/ }, "a part of Firefox's own password store", STEPS.firefox],
  [{ head: /^\{\s*"nextId"\s*:.*"logins"/s }, "Firefox's own password store", STEPS.firefox],
  [{ start: /^kych\0/ }, "a macOS keychain", STEPS.apple],
  [{ schema: /CREATE TABLE genp\b/ }, "an iCloud keychain, tied to its device", STEPS.apple],
  [
    { start: /^GnomeKeyring\n\r\0\n/ },
    "a GNOME keyring",
    "export from the browser or program that stored the passwords there; secret-tool shows the others",
  ],
  [
    { start: /^KWALLET\n\r\0\r\n/ },
    "a KDE wallet",
    "export from the browser or program that stored the passwords there; KWalletManager shows the others",
  ],

  [
    { schema: /item_overviews|item_details|account_objects|overview_data/ },
    "1Password's own database",
    STEPS.onePassword,
  ],
  [
    { head: /^(var profile\s*=\s*\{|ld\(\{|loadFolders\()/ },
    "one file of a 1Password OPVault",
    "import the whole .opvault folder",
  ],
  [
    {
      head: /^\{\s*"(global|stateVersion)\w*"\s*:|^\{.*"(authenticatedAccounts|global_account_accounts|user_[\da-f-]{36}_\w+)"\s*:/s,
    },
    "the Bitwarden app's own data, tied to its account",
    STEPS.bitwarden,
  ],
  [
    { start: /^(LPAV\0|LPB64)/ },
    "LastPass's own copy of a vault, tied to its account",
    "in LastPass, choose Advanced Options, then Export, and import the CSV",
  ],
  [{ head: /^-+ ?Dashlane Secured Export/ }, "a Dashlane secure archive", STEPS.dashlane],
  [{ name: /\.dash$/i }, "a Dashlane secure archive", STEPS.dashlane],
  [{ name: /\.(enpassdb|enpassdbsync|enpassbackup|walletx)$/i }, "Enpass's own database or backup", STEPS.enpass],
  [{ name: /\.rf[opnt]$/i }, "RoboForm's own data", STEPS.roboForm],
  [{ start: /^(URL3:ver3:|onefile1)/ }, "RoboForm's own data", STEPS.roboForm],
  [
    { name: /\.edb$/i },
    "Kaspersky Password Manager's own vault",
    "in its settings choose Import/Export, then Export to text file, and import that",
  ],
  [
    { name: /\.(psafe4|ibak4)$/i },
    "a Password Safe database of format 4",
    "in Password Safe, choose File, then Export To, then XML or V3 format, and import that",
  ],
  [{ name: /\.spdb$/i }, "Sticky Password's own database", STEPS.asCsv],
  [{ name: /^SafeInCloud.*\.db$/i }, "SafeInCloud's own database", STEPS.asCsv],
  [{ name: /\.msim$/i }, "an mSecure backup", STEPS.asCsv],

  [
    { schema: /oath_secret_key/ },
    "Microsoft Authenticator's own database",
    "that app has no export of codes: set up each account's code again, and save the secret that the site shows",
  ],
  [
    { schema: /CREATE TABLE.{0,20}accounts ?\(_id[^)]*secret/ },
    "Google Authenticator's own database",
    "in the app, choose Transfer accounts, then Export, and import pictures of the QR codes",
  ],
  [
    { start: /^\xac\xed\0\x05.{0,4}java\.util\.HashMap/s },
    "Java data, as FreeOTP's backups are",
    "import a FreeOTP backup into Aegis, export from there, and import that",
  ],
  [
    { start: /^AuthenticatorPro/i, name: /./ },
    "an encrypted backup of Stratum (Authenticator Pro)",
    "in the app, back up as a plain text list of addresses, and import that",
  ],
  [
    { head: /^<.*(Ente Auth|ente\.io).*otp-entry|^<.*otp-entry.*(Ente Auth|ente\.io)/is },
    "Ente Auth's page of codes",
    "in Ente Auth, export as Encrypted or Plain text, and import that",
  ],

  [
    { start: /^(.{4}ftyp(hei|mif|avi)|RIFF.{4}WEBP|GIF8[79]a|BM.{4}\0\0\0\0)/s },
    "a picture that is neither PNG nor JPEG",
    "save it as PNG or JPEG, or take a screenshot of it, and import that",
  ],
  [
    { start: /^%PDF-/ },
    "a PDF document",
    "export from the manager again as JSON or CSV; for a QR code in it, import a screenshot",
  ],
  [
    { start: /^\xd0\xcf\x11\xe0/ },
    "an old or encrypted Office document",
    'open it, save it as "CSV UTF-8", and import that',
  ],
  [
    { start: /^(7z\xbc\xaf|Rar!\x1a|\x1f\x8b\x08|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar *\0)/s },
    "an archive that is not a zip",
    "unpack it, and import what it holds",
  ],
  [
    { start: /^(age-encryption\.org\/|-----BEGIN AGE ENCRYPTED)/ },
    "encrypted with age",
    "decrypt it with age, and pipe the result to 'coffer import -'",
  ],
  [
    { name: /\.(gpg|pgp)$/i },
    "encrypted with OpenPGP",
    "import a pass store as its folder; for an export, pipe the output of gpg --decrypt to 'coffer import -'",
  ],
  [
    { start: SQLITE },
    "an SQLite database, not an export",
    "export from the program that keeps it, as JSON or CSV, and import that",
  ],
];

const FOLDERS: Known<RegExp>[] = [
  [/(^|\/)(encryptionKeys\.js|1password\.keys)$/, "a 1Password Agile Keychain", STEPS.onePassword],
  [/(^|\/)(OnePassword|1password|B5)\.sqlite$/i, "1Password's own data or a backup of it", STEPS.onePassword],
  [/(^|\/)(key4\.db|logins\.json)$/, "a Firefox profile", STEPS.firefox],
  [/(^|\/)Login Data$/, "the profile of Chrome or a browser like it", STEPS.chromium],
  [/\.(enpassdb|enpassdbsync)$/, "Enpass's own data or a backup of it", STEPS.enpass],
  [/\.rf[op]$/, "RoboForm's own data", STEPS.roboForm],
];

function refusal(name: string, what: string, hint: string): CofferError {
  return new CofferError("invalid", `${name} is ${what}, and cannot be imported`, { hint });
}

function asCharacters(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

/** Throws for a file of a known kind that no reader takes. */
export function refuseKnownFile({ name, bytes, head }: Input): void {
  const start = asCharacters(bytes.subarray(0, 512));
  const isSqlite = SQLITE.test(start);
  if (isSqlite && readUint32(bytes, 68) === COFFER_APPLICATION_ID) throw refusal(name, "a Coffer vault", STEPS.vault);
  if (/^(vault\.db|(logins|salts|hidden)\.yml)$/.test(name)) {
    const hint = "if it belongs to sspwd or qass, import the folder that holds it";
    throw new CofferError("invalid", `${name} cannot be read by itself`, { hint });
  }
  const facts: Record<keyof Signs, string> = {
    start,
    head,
    schema: isSqlite ? asCharacters(bytes.subarray(0, SCHEMA_LENGTH)) : "",
    name: head.replace(/[\t-\r -\uffff]/g, "").length > head.length / 50 ? name : "",
  };
  const fits = (signs: Signs) =>
    Object.entries(signs).every(([fact, pattern]) => pattern.test(facts[fact as keyof Signs]));
  const [, what, steps = ""] = FILES.find(([signs]) => fits(signs)) ?? [];
  if (what) throw refusal(name, what, steps);
}

/** Throws for a folder or zip of a known kind. Call it once no reader has taken the folder. */
export function refuseKnownFolder({ name, paths, read }: SourceFolder): void {
  const [, what, steps = ""] = FOLDERS.find(([pattern]) => paths.some((path) => pattern.test(path))) ?? [];
  if (what) throw refusal(name, what, steps);
  const packs = paths.filter((path) => /\.coffer$/.test(path)).slice(0, 1);
  for (const start of packs.map((path) => asCharacters(read(path).subarray(0, 8)))) {
    if (/^COFFER(SY|HO)/.test(start)) throw refusal(name, "a Coffer sync folder", STEPS.sync);
    if (start.startsWith("COFFER")) throw refusal(name, "a folder of Coffer backups", STEPS.backup);
  }
}
