// Every source that can be imported, a line each. Detection loads them in this order, until one knows the source.
import type { Format, Input } from "./source/input.ts";
import type { SourceFolder } from "./types.ts";

/** By the name that `--format` takes. */
export type Formats<Source extends Input | SourceFolder> = Record<string, () => Promise<Format<Source>>>;

/** Those of `csv/dialects.ts`, which help would be slow to load. One reader serves all, and tells them apart itself. */
const DIALECT_NAMES = `1password-csv apple-csv bitwarden-csv buttercup-csv chrome-csv coffer-csv dashlane-csv
  dashlane-csv-legacy enpass-csv firefox-csv keepass-csv keepassxc-csv keeper-csv keychain-csv lastpass-csv nextcloud-csv
  nordpass-csv passbolt-csv passwordxp-csv protonpass-csv pwsafe-text roboform-csv truekey-csv zoho-csv`;
const csv = async () => (await import("./readers/csv.ts")).csv;
export const csvArchive = async () => (await import("./readers/csv.ts")).csvArchive;

/** Binary formats come first, since asking for `json` decodes the file. CSV takes whatever is left. */
export const FILE_FORMATS: Formats<Input> = {
  kdbx: async () => (await import("./readers/keepass.ts")).kdbx,
  psafe3: async () => (await import("./readers/password-safe.ts")).passwordSafe,
  "qr-code": async () => (await import("./readers/qr-codes.ts")).qrPicture,
  "andotp-encrypted": async () => (await import("./readers/authenticators.ts")).andOtpEncrypted,
  buttercup: async () => (await import("./readers/buttercup.ts")).buttercup,
  "pwsafe-xml": async () => (await import("./readers/password-safe.ts")).passwordSafeXml,
  "keepass-xml": async () => (await import("./readers/keepass.ts")).keePassXml,
  "1pif": async () => (await import("./readers/one-password.ts")).onePif,
  spass: async () => (await import("./readers/samsung-pass.ts")).samsungPass,
  pam: async () => (await import("./readers/pam.ts")).pam,
  json: async () => (await import("./readers/coffer-json.ts")).cofferJson,
  "bitwarden-json-encrypted": async () => (await import("./readers/bitwarden.ts")).bitwardenEncrypted,
  cxf: async () => (await import("./readers/cxf.ts")).cxf,
  "enpass-json": async () => (await import("./readers/enpass.ts")).enpassJson,
  "keeper-json": async () => (await import("./readers/keeper.ts")).keeperJson,
  "bitwarden-json": async () => (await import("./readers/bitwarden.ts")).bitwardenJson,
  "1pux": async () => (await import("./readers/one-pux.ts")).onePuxData,
  "protonpass-json": async () => (await import("./readers/proton-pass.ts")).protonJson,
  "protonpass-pgp": async () => (await import("./readers/proton-pass.ts")).protonPgp,
  "aegis-json": async () => (await import("./readers/aegis.ts")).aegis,
  "aegis-json-encrypted": async () => (await import("./readers/aegis.ts")).aegis,
  "2fas": async () => (await import("./readers/authenticators.ts")).twoFas,
  "2fas-encrypted": async () => (await import("./readers/authenticators.ts")).twoFas,
  "ente-encrypted": async () => (await import("./readers/authenticators.ts")).enteEncrypted,
  "freeotp-plus-json": async () => (await import("./readers/authenticators.ts")).freeOtpPlus,
  "proton-authenticator-json": async () => (await import("./readers/authenticators.ts")).protonAuthenticator,
  "proton-authenticator-encrypted": async () => (await import("./readers/authenticators.ts")).protonAuthenticator,
  "andotp-json": async () => (await import("./readers/authenticators.ts")).andOtpJson,
  "google-authenticator": async () => (await import("./readers/otpauth-list.ts")).otpauthList,
  "otpauth-list": async () => (await import("./readers/otpauth-list.ts")).otpauthList,
  "kaspersky-txt": async () => (await import("./readers/kaspersky.ts")).kaspersky,
  csv,
  ...Object.fromEntries(DIALECT_NAMES.split(/\s+/).map((name) => [name, csv])),
};

/** A zip archive counts as a folder. */
export const FOLDER_FORMATS: Formats<SourceFolder> = {
  "1pux": async () => (await import("./readers/one-pux.ts")).onePux,
  "protonpass-zip": async () => (await import("./readers/proton-pass.ts")).protonZip,
  "bitwarden-zip": async () => (await import("./readers/bitwarden.ts")).bitwardenZip,
  "1pif": async () => (await import("./readers/one-password.ts")).onePifFolder,
  opvault: async () => (await import("./readers/one-password.ts")).opVault,
  sala: async () => (await import("./stores/sala.ts")).sala,
  sspwd: async () => (await import("./stores/sspwd.ts")).sspwd,
  qass: async () => (await import("./stores/qass.ts")).qass,
  pass: async () => (await import("./stores/pass.ts")).pass,
  "csv-zip": csvArchive,
  "qr-code": async () => (await import("./readers/qr-codes.ts")).qrPictures,
};
