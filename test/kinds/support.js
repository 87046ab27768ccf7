import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeExport } from "../../src/formats/export.ts";
import { writeKdbx } from "../../src/formats/keepass/write.ts";
import { CHEAPEST, keepassxc, PASSPHRASE } from "../keepass/support.js";
import { importBytes, scratchFolder } from "../support/import.js";

export const field = (name, type, value) => ({ name, type, value });

/** Drafts as a vault hands them to an exporter. */
export function stored(drafts) {
  const times = { created: "2024-01-01T00:00:00.000Z", updated: "2025-01-01T00:00:00.000Z" };
  const id = (index) => (index + 1).toString(16).padStart(32, "0");
  return drafts.map((draft, index) => ({ id: id(index), folder: "", tags: [], attachments: [], ...times, ...draft }));
}

export async function exported(format, drafts, settings) {
  const { bytes, warnings } =
    format === "kdbx"
      ? await writeKdbx(stored(drafts), { passphrase: PASSPHRASE, settings }, CHEAPEST)
      : await writeExport(stored(drafts), { format, settings });
  return { bytes, text: Buffer.from(bytes).toString(), warnings: warnings.join("\n") };
}

export function imported(content) {
  const bytes = typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content);
  return importBytes(bytes, { passphrase: PASSPHRASE });
}

/** `run` runs a command of `keepassxc-cli` on the database, in `folder`. */
export function inKeePassXc(bytes) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "x.kdbx"), bytes);
  return { folder, run: (command, ...args) => keepassxc(folder, [command, "-q", "x.kdbx", ...args]) };
}

/** The files of other products, each with one item. */
export const files = {
  bitwarden: (item) => ({ encrypted: false, items: [{ name: "t", type: 1, ...item }] }),
  cxf: (...credentials) => ({
    exporterRpId: "example.org",
    accounts: [{ items: [{ id: "AA", title: "t", credentials }] }],
  }),
  proton: (type, content) => ({
    vaults: { v: { name: "", items: [{ data: { type, metadata: { name: "t" }, content } }] } },
  }),
};
