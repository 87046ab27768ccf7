// How 1Password's older formats are recognised. Their readers are loaded only once a source is known to be theirs.
import type { Format, Input } from "../source/input.ts";
import { Members } from "../source/members.ts";
import { decodeText } from "../source/text.ts";
import type { SourceFolder } from "../types.ts";

const loadOnePif = async () => (await import("../one-password/one-pif.ts")).readOnePif;

export const onePif: Format<Input> = {
  detect: (input) =>
    /^(\{|\*\*\*5642bee8)/.test(input.head) &&
    (/^[ \t]*\*\*\*5642bee8-/m.test(input.text) || typeof input.json.typeName === "string"),
  read: async ({ text }) => (await loadOnePif())(text),
};

const onePifData = ({ paths }: SourceFolder) => paths.filter((path) => /^([^/]+\/)?[^/]+\.1pif$/i.test(path));

/** On a Mac the export is a folder, with `data.1pif` and the attachments. */
export const onePifFolder: Format<SourceFolder> = {
  detect: (folder) => onePifData(folder).length === 1,
  async read(folder) {
    const [path = "data.1pif"] = onePifData(folder);
    return (await loadOnePif())(decodeText(folder.read(path), "utf-8").text, new Members(folder, path));
  },
};

const profiles = ({ paths }: SourceFolder) =>
  paths.filter((path) => /^(.*\/default\/|default\/)?profile\.js$/.test(path));

export const opVault: Format<SourceFolder> = {
  detect: (folder) => profiles(folder).length > 0,
  read: async (folder, { passphrase }) =>
    (await import("../one-password/opvault.ts")).readOpVault(folder, profiles(folder), passphrase),
};
