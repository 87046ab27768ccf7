import { extname } from "node:path";
import { EXPORT_FORMATS, type ExportFormat, exportFormat } from "../../formats/export-formats.ts";
import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";
import { isFolder } from "../entries/find-entry.ts";
import { readNewPassphrase } from "../keys/new-passphrase.ts";
import { ALLOW_WEAK_OPTION, HIDDEN_OPTION, OUT_OPTION } from "../options.ts";
import { checkDestination, saveFile } from "../terminal/save-file.ts";
import { count, safeLines } from "../terminal/text.ts";

/** `--format`, else the format that the file's extension names, else JSON. */
function chooseFormat(name: string | undefined, file = ""): ExportFormat {
  const extension = extname(file).slice(1).toLowerCase();
  return exportFormat(name ?? (EXPORT_FORMATS.some((format) => format.name === extension) ? extension : "json"));
}

export default command({
  summary: "Write entries out for another manager",
  description: [
    "What a format cannot carry is named before anything is written. A format that is not encrypted needs confirmation. An encrypted one asks for a new passphrase, or reads COFFER_EXPORT_PASSPHRASE. The trash is left out.",
    `Formats: ${EXPORT_FORMATS.map(({ name, description }) => `${name} (${description})`).join("; ")}.`,
  ].join("\n"),
  args: { folder: { optional: true, completes: "folder", help: "export only this folder" } },
  options: {
    format: { value: "FORMAT", help: "the format; json unless this or the extension of --out names another" },
    ...OUT_OPTION,
    history: { help: "include earlier versions, where the format can hold them" },
    settings: { help: "include the vault's settings and templates, in json" },
    dryRun: { short: "n", help: "name what the format cannot carry, and write nothing" },
    ...HIDDEN_OPTION,
    ...ALLOW_WEAK_OPTION,
  },
  examples: [
    ["coffer export --format json --out all.json", "everything, unencrypted"],
    ["coffer export work --format kdbx --out work.kdbx", "one folder, for KeePass"],
    ["coffer export --format bitwarden-json --dry-run", "see what Bitwarden would not get"],
  ],
  async run(context, args, options) {
    const { out } = context;
    const { history, settings, dryRun, allowWeak } = options;
    const file = options.out === "-" ? undefined : options.out;
    const folder = args.folder?.replace(/\/$/, "") || undefined;
    const format = chooseFormat(options.format, file);
    if (file === undefined && !format.plaintext && out.isTerminal && !dryRun) {
      throw new CofferError("invalid", `${format.name} is not text`, { hint: "give --out, or redirect it" });
    }
    const api = await context.openVault();
    const scope = await context.scope(options);
    if (args.folder === "" || (folder && !(await isFolder(context, folder, options)))) {
      throw new CofferError("not-found", `there is no folder "${args.folder}"`);
    }
    const request = { ...scope, format: format.name, folder, history, settings };
    const said = new Set<string>();
    const warn = (warnings: string[]) => {
      out.endProgress();
      for (const warning of warnings) if (!said.has(warning)) out.warn(warning);
      for (const warning of warnings) said.add(warning);
    };
    // A person who is about to be asked should know first what will be lost.
    if (dryRun || (context.terminal.available && !(format.plaintext && context.globals.yes))) {
      const { entries, warnings } = await api.export({ ...request, dryRun: true }, out.progress);
      warn(warnings);
      if (dryRun) return out.note(`Would export ${count(entries, "entry")}.`);
    }
    if (format.plaintext) await context.confirm(`write passwords unencrypted to ${file ?? "stdout"}`);
    if (file !== undefined) await checkDestination(context, file);
    const passphrase = format.plaintext
      ? undefined
      : await readNewPassphrase(context, {
          variable: "COFFER_EXPORT_PASSPHRASE",
          label: "Passphrase for the export",
          allowWeak,
        });

    const { bytes, entries, warnings } = await api.export({ ...request, passphrase, allowWeak }, out.progress);
    warn(warnings);
    if (file !== undefined) saveFile(file, bytes);
    else out.data(out.isTerminal ? safeLines(Buffer.from(bytes).toString()) : bytes);
    out.note(`Exported ${count(entries, "entry")}${file === undefined ? "" : ` to ${file}`}.`);
    if (format.plaintext && file !== undefined)
      out.note("The file is not encrypted: delete it when you are done.", "yellow");
  },
});
