// Every source that can be imported, and how it is recognised. A reader is loaded only when its format is found.
import { DIALECTS, SPREADSHEET } from "./csv/dialects.ts";
import type { Input, Reader } from "./source/input.ts";
import { asList, asObject, asObjects, isObject, type JsonObject } from "./source/json.ts";
import { findMember, parseMember } from "./source/members.ts";
import type { SourceFolder } from "./types.ts";

export interface Format<Source extends Input | SourceFolder> {
  name: string;
  description: string;
  detect(source: Source): boolean;
  load(): Promise<Reader<Source>>;
}

/** Keeper's JSON has records too, but they have no list of fields. */
function isPamJson({ meta, records }: JsonObject): boolean {
  return Array.isArray(records) && (meta !== undefined || Array.isArray(asObject(records[0]).fields));
}

function isCxf({ accounts, items, exporterRpId }: JsonObject): boolean {
  const first = (list: unknown) => asObject(asList(list)[0]);
  return exporterRpId !== undefined || "items" in first(accounts) || "credentials" in first(items);
}

/** Other products have items too, but Bitwarden's have a name and a type. */
function isBitwarden({ items }: JsonObject): boolean {
  const fits = (item: JsonObject) => "type" in item && ("name" in item || "login" in item);
  return Array.isArray(items) && (items.length === 0 || asObjects(items).some(fits));
}

/** Proton Pass and Bitwarden give their data the same name. */
function dataJson(folder: SourceFolder): JsonObject {
  const path = findMember(folder, "data.json");
  return path === undefined ? {} : asObject(parseMember(folder.read(path), path));
}

/** One reader serves every dialect, and tells them apart itself. */
const loadCsv = async () => (await import("./csv/read.ts")).readCsv;

/** The first that fits is taken. Binary formats come first, since asking for `json` decodes the file. */
export const FILE_FORMATS: Format<Input>[] = [
  {
    name: "kdbx",
    description: "KeePass and KeePassXC database (KDBX 3.1, 4.0, 4.1)",
    detect: ({ bytes }) => bytes[0] === 0x03 && bytes[1] === 0xd9 && bytes[2] === 0xa2 && bytes[3] === 0x9a,
    load: async () => (await import("./keepass/read.ts")).readKdbx,
  },
  {
    name: "keepass-xml",
    description: "KeePass and KeePassXC XML",
    detect: ({ head }) => head.startsWith("<") && /<(!DOCTYPE )?(KeePassFile|KEEPASSX_DATABASE|pwlist)\b/.test(head),
    load: async () => (await import("./keepass/read.ts")).readKeePassXml,
  },
  {
    name: "pam",
    description: "PAM file (plain, v1, v2)",
    detect: (input) => /^(PAMv2:|[A-Za-z\d+/]{60}[A-Za-z\d+/=\s]*$)/.test(input.head) || isPamJson(input.json),
    load: async () => (await import("./readers/pam.ts")).readPam,
  },
  {
    name: "json",
    description: "Coffer's own JSON",
    detect: ({ json }) => json.format === "coffer",
    load: async () => (await import("./readers/coffer-json.ts")).readCofferJson,
  },
  {
    name: "bitwarden-json-encrypted",
    description: "Bitwarden JSON, password-protected",
    detect: ({ json }) => json.encrypted === true && "encKeyValidation_DO_NOT_EDIT" in json,
    load: async () => (await import("./readers/bitwarden.ts")).readBitwarden,
  },
  {
    name: "cxf",
    description: "FIDO Credential Exchange Format",
    detect: ({ json }) => isCxf(json),
    load: async () => (await import("./readers/cxf.ts")).readCxf,
  },
  {
    name: "bitwarden-json",
    description: "Bitwarden JSON",
    detect: ({ json }) => isBitwarden(json),
    load: async () => (await import("./readers/bitwarden.ts")).readBitwarden,
  },
  {
    name: "1pux",
    description: "1Password 1PUX",
    detect: ({ json }) => "vaults" in asObject(asList(json.accounts)[0]),
    load: async () => (await import("./readers/one-pux.ts")).readOnePuxData,
  },
  {
    name: "protonpass-json",
    description: "Proton Pass JSON",
    detect: ({ json }) => isObject(json.vaults),
    load: async () => (await import("./readers/proton-pass.ts")).readProtonJson,
  },
  {
    name: "protonpass-pgp",
    description: "Proton Pass encrypted export, through gpg",
    detect: ({ head }) => head.startsWith("-----BEGIN PGP MESSAGE-----"),
    load: async () => (await import("./readers/proton-pass.ts")).readProtonPgp,
  },
  {
    name: "aegis-json",
    description: "Aegis vault",
    detect: ({ json }) => "header" in json && isObject(json.db),
    load: async () => (await import("./readers/aegis.ts")).readAegis,
  },
  {
    name: "aegis-json-encrypted",
    description: "Aegis vault, encrypted",
    detect: ({ json }) => "header" in json && typeof json.db === "string",
    load: async () => (await import("./readers/aegis.ts")).readAegis,
  },
  {
    name: "otpauth-list",
    description: "A list of otpauth:// addresses",
    detect: ({ head }) => /^([^,;\t\r\n]*[\r\n]){0,8} *otpauth:\/\//i.test(head),
    load: async () => (await import("./readers/otpauth-list.ts")).readOtpauthList,
  },
  ...DIALECTS.map(({ name, description }) => ({ name, description, detect: () => false, load: loadCsv })),
  { ...SPREADSHEET, detect: ({ head }) => !/^(<|[{[]\s*["{\]}])/.test(head), load: loadCsv },
];

/** A zip archive counts as a folder. */
export const FOLDER_FORMATS: Format<SourceFolder>[] = [
  {
    name: "1pux",
    description: "1Password 1PUX",
    detect: (folder) => findMember(folder, "export.data") !== undefined,
    load: async () => (await import("./readers/one-pux.ts")).readOnePux,
  },
  {
    name: "protonpass-zip",
    description: "Proton Pass zip",
    detect: (folder) => findMember(folder, "data.pgp") !== undefined || "vaults" in dataJson(folder),
    load: async () => (await import("./readers/proton-pass.ts")).readProtonZip,
  },
  {
    name: "bitwarden-zip",
    description: "Bitwarden zip, with attachments",
    detect: (folder) => isBitwarden(dataJson(folder)),
    load: async () => (await import("./readers/bitwarden.ts")).readBitwardenZip,
  },
  {
    name: "sala",
    description: "sala store, through gpg",
    detect: ({ paths }) => paths.includes(".sala/key") || paths.includes(".salakey"),
    load: async () => (await import("./stores/sala.ts")).readSala,
  },
  {
    name: "sspwd",
    description: "sspwd project",
    detect: ({ paths }) => paths.some((path) => /^([^/]+\/)?vault\.db$/.test(path)),
    load: async () => (await import("./stores/sspwd.ts")).readSspwd,
  },
  {
    name: "qass",
    description: "qass store",
    detect: ({ paths }) => paths.some((path) => /^(logins|credentials|hidden)\.ya?ml$/.test(path)),
    load: async () => (await import("./stores/qass.ts")).readQass,
  },
  {
    name: "pass",
    description: "pass or gopass store, through gpg",
    detect: ({ paths }) => paths.some((path) => /\.gpg$|^\.(gpg-id|age-recipients)$/.test(path)),
    load: async () => (await import("./stores/pass.ts")).readPass,
  },
  {
    name: "csv-zip",
    description: "Dashlane or Safari zip of CSV files",
    detect: ({ paths }) => paths.some((path) => /^([^/]+\/)?[^/]+\.csv$/i.test(path)),
    load: async () => (await import("./csv/read-archive.ts")).readCsvArchive,
  },
];
