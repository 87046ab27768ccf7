import { CofferError } from "../vault/errors.ts";
import { checkSize, LIMITS } from "../vault/limits.ts";
import { csvArchive, FILE_FORMATS, FOLDER_FORMATS, type Formats } from "./import-formats.ts";
import { withLastCheck } from "./last-check.ts";
import { checkAssumptions } from "./questions.ts";
import { refuseKnownFile, refuseKnownFolder } from "./refusals.ts";
import { unknownFormat } from "./report.ts";
import { Input } from "./source/input.ts";
import type { ImportContext, Imported, SourceFile, SourceFolder } from "./types.ts";

/** What `ImportOptions.format` may be. */
export const IMPORT_FORMATS = Object.keys({ ...FILE_FORMATS, ...FOLDER_FORMATS });

/** Names that `export` takes. */
const ALIASES = new Map([
  ["bitwarden", "bitwarden-json"],
  ["browser-csv", "csv"],
]);

async function readAs<Source extends Input | SourceFolder>(
  formats: Formats<Source>,
  source: Source,
  context: ImportContext,
): Promise<Imported> {
  for (const [name, load] of Object.entries(formats)) {
    if (context.format && name !== context.format) continue;
    const { detect, read } = await load();
    if (!context.format && !detect(source)) continue;
    return { format: name, skipped: [], warnings: [], ...(await read(source, context)) };
  }
  if (!context.format && "paths" in source) refuseKnownFolder(source);
  if (!context.format) throw unknownFormat(source.name);
  const kind = source instanceof Input ? "a folder or a zip archive" : "a single file";
  throw new CofferError("invalid", `a source of the format ${context.format} is ${kind}, and ${source.name} is not`);
}

async function readFile(input: Input, context: ImportContext): Promise<Imported> {
  if (input.bytes.length < 4096 && input.head === "") throw new CofferError("invalid", `${input.name} is empty`);
  if (!context.format) refuseKnownFile(input);
  const imported = await readAs(FILE_FORMATS, input, context);
  return { ...imported, warnings: imported.warnings.concat(input.encodingWarnings(imported.entries)) };
}

function readFolder(folder: SourceFolder, context: ImportContext): Promise<Imported> {
  // With the name of a CSV dialect, each file is read as that.
  const { format = "" } = context;
  const formats = /csv(-legacy)?$/.test(format) ? { [format]: csvArchive } : FOLDER_FORMATS;
  return readAs(formats, folder, context);
}

async function readSource(source: SourceFile | SourceFolder, context: ImportContext): Promise<Imported> {
  if ("paths" in source) return readFolder(source, context);
  checkSize(source.name, source.bytes.length, LIMITS.importFile);
  const input = new Input(source, context.encoding);
  if (!input.head.startsWith("PK\x03\x04")) return readFile(input, context);

  const folder = (await import("./source/archive.ts")).openZip(source);
  if (folder.paths.some((path) => path === "[Content_Types].xml" || path === "content.xml")) {
    const hint = 'save it as "CSV UTF-8" and import that';
    throw new CofferError("invalid", `${source.name} is a workbook or document, not CSV`, { hint });
  }
  const [only] = folder.paths;
  // Someone zipped up a single export.
  const isWrapper =
    folder.paths.length === 1 && only && /(?<!(^|\/)data)\.(json|xml|kdbx|txt|psafe3|bcup|spass|2fas|aes)$/i.test(only);
  if (!isWrapper) return readFolder(folder, context);
  return readFile(new Input({ name: only, bytes: folder.read(only) }, context.encoding), context);
}

/** Reads another product's export or store. */
export async function readImport(source: SourceFile | SourceFolder, context: ImportContext = {}): Promise<Imported> {
  const format = ALIASES.get(context.format ?? "") ?? context.format;
  if (format !== undefined && !IMPORT_FORMATS.includes(format)) {
    const hint = `choose one of ${IMPORT_FORMATS.join(", ")}`;
    throw new CofferError("invalid", `there is no import format "${format}"`, { hint });
  }
  checkAssumptions(context);
  return withLastCheck(await readSource(source, { ...context, format }));
}
