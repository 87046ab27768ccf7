import type { ExportedEntry } from "../vault/entry.ts";
import { type ExportFormat, exportFormat } from "./export-formats.ts";
import type { Exported, Exporter, ExportOptions } from "./types.ts";

const WRITERS: Record<ExportFormat["name"], () => Promise<Exporter>> = {
  json: async () => (await import("./writers/coffer-json.ts")).writeCofferJson,
  kdbx: async () => (await import("./keepass/write.ts")).writeKdbx,
  "bitwarden-json": async () => (await import("./writers/bitwarden.ts")).writeBitwarden,
  cxf: async () => (await import("./writers/cxf.ts")).writeCxf,
  "browser-csv": async () => (await import("./csv/write.ts")).writeBrowserCsv,
  csv: async () => (await import("./csv/write.ts")).writeSpreadsheetCsv,
};

export async function writeExport(entries: ExportedEntry[], options: ExportOptions): Promise<Exported> {
  const write = await WRITERS[exportFormat(options.format).name]();
  return write(entries, options);
}
