import type { ExportedEntry } from "../vault/entry.ts";
import { CofferError } from "../vault/errors.ts";
import type { Exported, Exporter, ExportOptions } from "./types.ts";

export interface ExportFormat {
  name: string;
  alias?: string;
  description: string;
  /** Without the dot. */
  extension: string;
  /** Whether anyone who has the file can read it. The others need `ExportOptions.passphrase`. */
  plaintext: boolean;
  load(): Promise<Exporter>;
}

export const EXPORT_FORMATS: ExportFormat[] = [
  {
    name: "json",
    description: "Coffer's own JSON, complete",
    extension: "json",
    plaintext: true,
    load: async () => (await import("./writers/coffer-json.ts")).writeCofferJson,
  },
  {
    name: "kdbx",
    description: "KDBX 4 for KeePass and KeePassXC, encrypted",
    extension: "kdbx",
    plaintext: false,
    load: async () => (await import("./keepass/write.ts")).writeKdbx,
  },
  {
    name: "bitwarden-json",
    alias: "bitwarden",
    description: "Bitwarden JSON",
    extension: "json",
    plaintext: true,
    load: async () => (await import("./writers/bitwarden.ts")).writeBitwarden,
  },
  {
    name: "cxf",
    description: "FIDO Credential Exchange Format",
    extension: "json",
    plaintext: true,
    load: async () => (await import("./writers/cxf.ts")).writeCxf,
  },
  {
    name: "browser-csv",
    description: "CSV for browsers and other managers, values exactly as they are",
    extension: "csv",
    plaintext: true,
    load: async () => (await import("./csv/write.ts")).writeBrowserCsv,
  },
  {
    name: "csv",
    description: "CSV for spreadsheets, where no cell runs as a formula",
    extension: "csv",
    plaintext: true,
    load: async () => (await import("./csv/write.ts")).writeSpreadsheetCsv,
  },
];

export function exportFormat(name: string): ExportFormat {
  const format = EXPORT_FORMATS.find((known) => known.name === name || known.alias === name);
  if (format) return format;
  const hint = `choose one of ${EXPORT_FORMATS.map((known) => known.name).join(", ")}`;
  throw new CofferError("invalid", `there is no export format "${name}"`, { hint });
}

export async function writeExport(entries: ExportedEntry[], options: ExportOptions): Promise<Exported> {
  const write = await exportFormat(options.format).load();
  return write(entries, options);
}
