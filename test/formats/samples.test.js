// Real exports of other products, with the answers that an importer should reach. They are not ours to
// distribute, so COFFER_SAMPLES names the folder that holds them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readImport } from "../../src/formats/import.ts";
import { importTools, openImportSource } from "../../src/host/import-source.ts";
import { otpCode, readOtp } from "../../src/passwords/otp.ts";
import { scratchVault } from "../support/home.js";
import { Device } from "../support/memory-vault.js";

const root = process.env.COFFER_SAMPLES;
if (!root) console.warn("Skipped the sample imports: COFFER_SAMPLES is not set.");

const samples = (root ? ["imports", "stores", "more", "reports"] : []).flatMap((set) =>
  JSON.parse(readFileSync(join(root, set, "expected.json"), "utf8")).map((sample) => ({
    ...sample,
    name: `${set}/${sample.file ?? sample.path}`,
    path: join(root, set, sample.file ?? sample.path),
    keyFile: sample.keyFile ? join(root, set, sample.keyFile) : undefined,
  })),
);

/** What decides the codes, whichever way it is written. */
function oneTimeSettings(value) {
  if (value === "") return [];
  const address = value.replace(/^steam:\/\//, "otpauth://steam/?secret=");
  const url = new URL(address.startsWith("otpauth://") ? address : `otpauth://totp/?secret=${value}`);
  const get = (name) => url.searchParams.get(name);
  const type = get("encoder") === "steam" ? "steam" : url.host;
  return [
    type,
    get("secret").replace(/[\s=]/g, "").toUpperCase(),
    (get("algorithm") ?? "SHA1").toUpperCase(),
    get("digits") ?? (type === "steam" ? "5" : "6"),
    type === "hotp" ? get("counter") : (get("period") ?? "30"),
  ];
}

/** An answer without a counter asserts none. */
function sameOneTime(value, wanted) {
  const [found, expected] = [value, wanted].map(oneTimeSettings);
  return found.length === expected.length && expected.every((part, at) => part === null || part === found[at]);
}

function matches(entry, check) {
  const value = (name) => entry.fields.find((field) => field.name === name)?.value ?? "";
  return Object.entries(check).every(([key, wanted]) => {
    if (key === "title" || key === "folder") return (entry[key] ?? "") === wanted;
    if (key === "expires" || key === "created") return entry[key]?.slice(0, 10) === wanted;
    if (key === "totp") return wanted === true ? value("totp") !== "" : sameOneTime(value("totp"), wanted);
    if (key === "code") return value("totp") && otpCode(readOtp(value("totp")), wanted.at * 1000) === wanted.is;
    if (key === "values") return wanted.every((text) => entry.fields.some((field) => field.value === text));
    if (key === "attachments") return wanted.every((name) => entry.attachments?.some((file) => file.name === name));
    if (key === "fields") return Object.entries(wanted).every(([name, text]) => value(name) === text);
    return value(key) === wanted;
  });
}

function expectAnswers(entries, sample) {
  expect(entries).toHaveLength(sample.entries);
  const unmet = sample.checks.filter(({ absent, ...check }) => !entries.some((entry) => matches(entry, check)));
  expect(unmet).toEqual([]);
  for (const text of sample.checks.flatMap(({ absent = [] }) => absent)) {
    expect(JSON.stringify(entries.map(({ history, ...entry }) => entry))).not.toContain(text);
  }
}

describe.skipIf(!root)("samples", () => {
  const device = root && Device.create();

  test.for(samples)("$name", async (sample) => {
    const imported = await readImport(await openImportSource(sample.path), {
      passphrase: sample.password ?? undefined,
      keyFile: sample.keyFile && readFileSync(sample.keyFile),
      tools: importTools,
    });
    if (sample.format) expect(imported.format).toBe(sample.format);
    expectAnswers(imported.entries, sample);
    // A dry run checks everything that the vault would refuse.
    const report = await (await device).api.importEntries({ source: imported, dryRun: true });
    expect(report.added).toBe(sample.entries);
    for (const words of sample.says ?? []) expect(report.warnings.join("\n")).toContain(words);
  });

  const THROUGH_THE_CLI = /edge\.csv|\.1pux|argon2id_export|Argon2id\.kdbx|pass-import\/pass$|sspwd/;

  test.for(samples.filter(({ name }) => THROUGH_THE_CLI.test(name)))(
    "$name, in a vault and out again",
    async (sample) => {
      const home = await scratchVault();
      const command = ["import", sample.path, ...(sample.keyFile ? ["--source-key-file", sample.keyFile] : [])];
      const env = { COFFER_IMPORT_PASSPHRASE: sample.password ?? undefined };
      expect(await home.json(command, { env })).toMatchObject({ format: sample.format, added: sample.entries });
      expect(await home.json(command, { env })).toMatchObject({ added: 0, unchanged: sample.entries });
      expectAnswers(JSON.parse(await home.ok(["export", "--format", "json", "--yes"])).entries, sample);
    },
  );
});
