// For tests of the importers that need no vault.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { readImport } from "../../src/formats/import.ts";
import { importTools, openImportSource } from "../../src/host/import-source.ts";
import { afterEachFile } from "./cleanup.js";

const folders = [];

afterEachFile(() => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A temporary folder holding `files`, from path to content. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "coffer-test-"));
  folders.push(folder);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export async function importPath(path, options) {
  return readImport(await openImportSource(path), { tools: importTools, ...options });
}

export function importBytes(content, options) {
  return readImport({ name: "source", bytes: Buffer.from(content) }, options);
}

/** An entry's fields as `name: value`. */
export function valuesOf({ fields }) {
  return Object.fromEntries(fields.map(({ name, value }) => [name, value]));
}

/** An entry's fields as `name: type`. */
export function typesOf({ fields }) {
  return Object.fromEntries(fields.map(({ name, type }) => [name, type]));
}

/** What `expect(…).rejects.toMatchObject` needs to check an expected failure. */
export function refusal(code, message) {
  return { name: "CofferError", code, message: expect.stringMatching(message) };
}
