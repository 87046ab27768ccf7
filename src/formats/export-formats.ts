// The formats that can be exported. The writers are in export.ts, so that a page can list these without bundling them.
import { CofferError } from "../vault/errors.ts";

export interface ExportFormat {
  name: "json" | "kdbx" | "bitwarden-json" | "cxf" | "browser-csv" | "csv";
  alias?: string;
  description: string;
  /** Without the dot. */
  extension: string;
  /** Whether anyone who has the file can read it. The others need `ExportOptions.passphrase`. */
  plaintext: boolean;
}

export const EXPORT_FORMATS: ExportFormat[] = [
  {
    name: "json",
    description: "Coffer's own JSON, complete",
    extension: "json",
    plaintext: true,
  },
  {
    name: "kdbx",
    description: "KDBX 4 for KeePass and KeePassXC, encrypted",
    extension: "kdbx",
    plaintext: false,
  },
  {
    name: "bitwarden-json",
    alias: "bitwarden",
    description: "Bitwarden JSON",
    extension: "json",
    plaintext: true,
  },
  {
    name: "cxf",
    description: "FIDO Credential Exchange Format",
    extension: "json",
    plaintext: true,
  },
  {
    name: "browser-csv",
    description: "CSV for browsers and other managers, values exactly as they are",
    extension: "csv",
    plaintext: true,
  },
  {
    name: "csv",
    description: "CSV for spreadsheets, where no cell runs as a formula",
    extension: "csv",
    plaintext: true,
  },
];

export function exportFormat(name: string): ExportFormat {
  const format = EXPORT_FORMATS.find((known) => known.name === name || known.alias === name);
  if (format) return format;
  const hint = `choose one of ${EXPORT_FORMATS.map((known) => known.name).join(", ")}`;
  throw new CofferError("invalid", `there is no export format "${name}"`, { hint });
}
