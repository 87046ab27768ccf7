// Other products' files and stores, changed outside their encryption and inside it, and then put in a vault.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { IMPORT_FORMATS, readImport } from "../../src/formats/import.ts";
import { writeKdbx } from "../../src/formats/keepass/write.ts";
import { importTools, openImportSource } from "../../src/host/import-source.ts";
import { CofferError } from "../../src/vault/errors.ts";
import { LOWEST_COSTS } from "../../src/vault/limits.ts";
import { MADE_UP, PASSWORD } from "../../test/formats/made-up.js";
import { Device } from "../../test/support/memory-vault.js";
import { seeded } from "../../test/support/seeded.js";
import { state, tamperWith } from "../hooks.js";
import { mutateFile, mutateFolder } from "../mutate-file.js";
import { attempt, CREDENTIALS, DRAFT, PLAIN_FORMATS, sampleDevice } from "../sample-vault.js";

const decrypted = new Map();

/** `gpg` is not ours to fuzz, and is slow. So it runs for the seeds alone. */
function remembering(decrypt) {
  return async (message, passphrase) => {
    const id = Buffer.from(message).toString("base64");
    if (state.learning) decrypted.set(id, await decrypt(message, passphrase));
    if (!decrypted.has(id)) throw new CofferError("invalid", "gpg cannot decrypt it");
    return tamperWith(decrypted.get(id));
  };
}

const tools = {
  ...importTools,
  decryptPgp: remembering(importTools.decryptPgp),
  withPgpKeys: (keys, work) =>
    state.learning ? importTools.withPgpKeys(keys, (decrypt) => work(remembering(decrypt))) : work(remembering()),
};

/** A seed, like an input, has a `name`, either `bytes` or `files`, and `options`. */
function read({ name, bytes, files, options }) {
  const readFile = (path) => {
    if (!Object.hasOwn(files, path)) throw new CofferError("invalid", "there is no such file");
    return files[path];
  };
  return readImport(files ? { name, paths: Object.keys(files), read: readFile } : { name, bytes }, {
    ...options,
    tools,
  });
}

async function ownSeeds({ api }) {
  const seeds = [];
  for (const format of PLAIN_FORMATS) seeds.push({ name: format, ...(await api.export({ format, history: true })) });
  const entries = (await read(seeds[0])).entries.map((entry) => ({ ...entry, id: "1".repeat(32) }));
  return [
    ...seeds,
    { name: "kdbx", options: CREDENTIALS, ...(await writeKdbx(entries, CREDENTIALS, LOWEST_COSTS)) },
    { name: "bitwarden.zip", bytes: zipSync({ "data.json": seeds[1].bytes }) },
    { name: "csv.zip", bytes: zipSync({ "a.csv": seeds[3].bytes, "b.csv": seeds[4].bytes }) },
    { name: "codes.txt", bytes: Buffer.from(DRAFT.fields.find(({ type }) => type === "totp").value) },
    ...Object.entries(MADE_UP).map(([name, source]) => ({
      name,
      [source instanceof Uint8Array ? "bytes" : "files"]: source,
      options: { passphrase: PASSWORD },
    })),
  ];
}

async function* sampleSeeds(samples) {
  for (const set of samples ? ["imports", "stores", "more"] : []) {
    for (const { file, path, password, keyFile } of JSON.parse(readFileSync(join(samples, set, "expected.json")))) {
      const { name, bytes, paths, read } = await openImportSource(join(samples, set, file ?? path));
      yield {
        name,
        bytes,
        files: paths && Object.fromEntries(paths.map((each) => [each, read(each)])),
        options: {
          passphrase: password ?? undefined,
          keyFile: keyFile ? readFileSync(join(samples, set, keyFile)) : undefined,
        },
      };
    }
  }
}

export async function prepare({ samples }) {
  const seeds = await ownSeeds(await sampleDevice());
  for await (const seed of sampleSeeds(samples)) seeds.push(seed);
  const byFormat = {};
  for (const seed of seeds) {
    const { format, plaintext } = await read(seed);
    // The CSV dialects share one reader, and so one share of the time.
    const reader = format.includes("csv") ? "csv" : format;
    byFormat[reader] = [...(byFormat[reader] ?? []), { ...seed, plaintext }];
  }
  const empty = await Device.create();

  function generate(random) {
    const { plaintext, ...seed } = random.pick(random.pick(Object.values(byFormat)));
    const { bytes, files, options } = seed;
    if (!plaintext && random.chance(0.65)) return { ...seed, inside: 1 + random.below(2 ** 30) };
    if (options?.keyFile && random.chance(0.2)) {
      return { ...seed, options: { ...options, keyFile: mutateFile(random, options.keyFile) } };
    }
    if (random.chance(0.05)) seed.options = { ...options, format: random.pick(IMPORT_FORMATS) };
    return files ? { ...seed, files: mutateFolder(random, files) } : { ...seed, bytes: mutateFile(random, bytes) };
  }

  async function run({ inside, ...input }) {
    const random = seeded(inside);
    state.tamper = inside && ((plaintext) => (random.chance(0.7) ? mutateFile(random, plaintext) : plaintext));
    const { result: source, refusal } = await attempt(() => read(input));
    if (refusal) return refusal;
    const { api, close } = await empty.copy();
    await attempt(() => api.importEntries({ source }));
    await attempt(() => api.export({ format: "json", history: true }));
    close();
    return source.format.includes("csv") ? "csv" : source.format;
  }

  return { batch: 1, generate, open: () => ({ run }) };
}
