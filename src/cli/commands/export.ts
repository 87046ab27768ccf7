import { extname } from "node:path";
import { EXPORT_FORMATS, type ExportFormat, exportFormat } from "../../formats/export.ts";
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
    "A format that is not encrypted needs confirmation. An encrypted one asks for a new passphrase, or reads COFFER_EXPORT_PASSPHRASE. The trash is left out.",
    `Formats: ${EXPORT_FORMATS.map(({ name, description }) => `${name} (${description})`).join("; ")}.`,
  ].join("\n"),
  args: { folder: { optional: true, completes: "folder", help: "export only this folder" } },
  options: {
    format: { value: "FORMAT", help: "the format; json unless this or the extension of --out names another" },
    ...OUT_OPTION,
    history: { help: "include earlier versions, where the format can hold them" },
    ...HIDDEN_OPTION,
    ...ALLOW_WEAK_OPTION,
  },
  examples: [
    ["coffer export --format json --out all.json", "everything, unencrypted"],
    ["coffer export work --format kdbx --out work.kdbx", "one folder, for KeePass"],
  ],
  async run(context, args, options) {
    const { out } = context;
    const { history, allowWeak } = options;
    const file = options.out === "-" ? undefined : options.out;
    const folder = args.folder?.replace(/\/$/, "") || undefined;
    const format = chooseFormat(options.format, file);
    if (file === undefined && !format.plaintext && out.isTerminal) {
      throw new CofferError("invalid", `${format.name} is not text`, { hint: "give --out, or redirect it" });
    }
    const api = await context.openVault();
    const scope = await context.scope(options);
    if (args.folder === "" || (folder && !(await isFolder(context, folder, options)))) {
      throw new CofferError("not-found", `there is no folder "${args.folder}"`);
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

    const request = { ...scope, format: format.name, folder, history, passphrase, allowWeak };
    const { bytes, entries, warnings } = await api.export(request, out.progress);
    if (file !== undefined) saveFile(file, bytes);
    else out.data(out.isTerminal ? safeLines(Buffer.from(bytes).toString()) : bytes);
    for (const warning of warnings) out.warn(warning);
    out.note(`Exported ${count(entries, "entry")}${file === undefined ? "" : ` to ${file}`}.`);
    if (format.plaintext && file !== undefined)
      out.note("The file is not encrypted: delete it when you are done.", "yellow");
  },
});
