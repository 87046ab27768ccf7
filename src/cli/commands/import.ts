import { IMPORT_FORMATS, readImport } from "../../formats/import.ts";
import type { Imported, ImportOptions } from "../../formats/types.ts";
import { hasCode } from "../../vault/errors.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { printImportReport } from "../entries/import-report.ts";
import { chooseJoins, printJoins } from "../entries/join-codes.ts";
import { readKeyFile, readSecret } from "../opening/credentials.ts";
import { JSON_OPTION } from "../options.ts";
import { usageError } from "../parse.ts";

/** `title=Site,password=3`. A comma starts a new pair only before a `part=`, so a column's name may hold one. */
function parseColumns(lists: string[]): Record<string, string> {
  const pairs = lists.flatMap((list) => list.split(/,(?=[^,=]+=)/));
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, part, column] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
      if (!part || !column) throw usageError(["import"], "--columns takes pairs such as title=Site,password=3");
      return [part.trim(), column.trim()];
    }),
  );
}

/** Only the source can tell whether it needs a passphrase, so none is asked for until it says so. */
async function readSource(context: Context, path: string, options: ImportOptions): Promise<Imported> {
  const { importTools, openImportSource } = await import("../../host/import-source.ts");
  const source = await openImportSource(path);
  const read = (passphrase?: string) =>
    readImport(source, { ...options, passphrase, tools: importTools, onProgress: context.out.progress });
  const given = context.session.secret("COFFER_IMPORT_PASSPHRASE");
  try {
    return await read(given);
  } catch (error) {
    if (given !== undefined || !hasCode(error, "locked")) throw error;
    context.out.endProgress();
    return read(await readSecret(context, "COFFER_IMPORT_PASSPHRASE", `Passphrase of ${source.name}`));
  }
}

export default command({
  summary: "Add the entries of a browser's or another manager's export",
  description: [
    'The format is detected from the content. An import is one step, which "coffer undo" takes back, and importing the same file again adds nothing. An encrypted source asks for its passphrase, or reads COFFER_IMPORT_PASSPHRASE.',
    `Formats: ${IMPORT_FORMATS.join(", ")}.`,
  ].join("\n"),
  args: { source: { completes: "file", help: "a file, a store's folder, or - for stdin" } },
  options: {
    format: { value: "FORMAT", help: "read it as this format" },
    encoding: { value: "NAME", help: "the text's encoding, such as windows-1252" },
    columns: { value: "PART=COLUMN,...", repeat: true, help: "map a spreadsheet's columns, by name or number" },
    sourceKeyFile: { value: "FILE", completes: "file", help: "the source's own key file" },
    into: { value: "FOLDER", completes: "folder", help: "put everything under this folder" },
    onDuplicate: {
      value: "ACTION",
      choices: ["keep", "skip", "replace"],
      help: "for an account that exists with other values; both are kept unless given",
    },
    joinCodes: { help: "add each one-time code to the login with the same site and user name" },
    dryRun: { short: "n", help: "show what would be imported, and write nothing" },
    ...JSON_OPTION,
  },
  examples: [
    ["coffer import passwords.csv", "move in from a browser"],
    ["coffer import old.kdbx --into keepass --dry-run", "see what a KeePass file would add"],
    ["coffer import list.csv --columns title=Site,password=3", "name a spreadsheet's columns"],
  ],
  async run(context, { source: path }, options) {
    const { out } = context;
    const { format, encoding, into, onDuplicate = "keep", dryRun = false } = options;
    const columns = options.columns && parseColumns(options.columns);
    const keyFile = options.sourceKeyFile === undefined ? undefined : readKeyFile(options.sourceKeyFile);
    await context.location();
    const source = await readSource(context, path, { format, encoding, columns, keyFile });
    out.endProgress();
    const api = await context.openVault();
    const joinCodes = await chooseJoins(context, api, source, options);
    const report = await api.importEntries({ source, into, onDuplicate, dryRun, joinCodes }, out.progress);
    if (options.json) out.json({ dryRun, imported: report.added + report.replaced, ...report });
    else printImportReport(out, report, onDuplicate, dryRun);
    if (!options.json) printJoins(out, report, dryRun, context.terminal.interactive && !dryRun && !options.joinCodes);
    if (report.plaintext && !dryRun && path !== "-") {
      out.note(`${path} is not encrypted: delete it once you have checked the import.`, "yellow");
    }
  },
});
