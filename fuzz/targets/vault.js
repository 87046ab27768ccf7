// A vault's file, changed by someone without its key: opened, merged and repaired.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createVaultApi } from "../../src/api/create-api.ts";
import { hash } from "../../src/crypto/key.ts";
import { inspectVault } from "../../src/host/local-vault.ts";
import { openOldFile } from "../../src/host/sqlite/damaged-file.ts";
import { SqliteStore } from "../../src/host/sqlite/store.ts";
import { repair } from "../../src/recovery/repair.ts";
import { MemoryStore } from "../../src/vault/memory-store.ts";
import { copyInStore, restore } from "../../src/vault/packs/backup.ts";
import { Vault } from "../../src/vault/vault.ts";
import { mutateBody, mutateBytes, repeatedly } from "../mutate.js";
import { changeDatabase, mutateFile } from "../mutate-file.js";
import { attempt, CREDENTIALS, exercise, sampleDevice, saveAsFile } from "../sample-vault.js";

/** The head's hash of the keyring needs no key, so it is put right. */
function mutateKeyring(random, file) {
  return changeDatabase(file, (database) => {
    const header = Object.fromEntries(database.prepare("SELECT name, value FROM header").raw().all());
    const keyring = mutateBody(random, header.keyring);
    const put = database.prepare("UPDATE header SET value = ? WHERE name = ?");
    put.run(keyring, "keyring");
    put.run(Buffer.concat([hash(keyring), header.head.subarray(32)]), "head");
  });
}

/** Most of a file is ciphertext. This goes for the start of a page, where SQLite's own structure is. */
function mutatePage(random, file) {
  const size = file.readUInt16BE(16);
  const at = size * random.below(file.length / size);
  const changed = Buffer.from(file);
  repeatedly(random, file.subarray(at, at + (at === 0 ? 120 : 40)), mutateBytes).copy(changed, at);
  return changed;
}

const openFiles = () => readdirSync("/dev/fd").length;

const exported = async (api) => Buffer.from((await api.export({ format: "json", history: true })).bytes).toString();

async function use(vault, expected) {
  const { api, close } = createVaultApi(vault);
  try {
    const { result = expected, refusal = "read whole" } = await attempt(() => exported(api));
    if (result !== expected) throw new Error("a changed file gave other entries, and no refusal");
    await exercise(api);
    return refusal;
  } finally {
    close();
  }
}

export async function prepare({ scratch }) {
  const [seed, path] = [join(scratch, `seed-${process.pid}.db`), join(scratch, "vault.db")];
  const device = await sampleDevice();
  await saveAsFile(device, seed);
  const [original, entries] = [readFileSync(seed), await exported(device.api)];

  async function run({ file, expected }) {
    for (const suffix of ["-journal", "-wal", "-shm"]) rmSync(path + suffix, { force: true });
    writeFileSync(path, file);
    const openBefore = openFiles();
    await attempt(() => inspectVault(path));
    await attempt(async () => {
      const old = openOldFile(path);
      const repairing = repair(new MemoryStore(), { file: old, backups: () => [] }, { credentials: CREDENTIALS });
      (await repairing.finally(old.close)).vault.close();
    });

    const [inMemory, onDisk] = [new SqliteStore(file), new SqliteStore(path)];
    await attempt(async () => (await restore(new MemoryStore(), copyInStore(inMemory), CREDENTIALS)).close());
    const { result, refusal } = await attempt(() => Vault.unlock(onDisk, CREDENTIALS));
    const outcome = result ? `opened: ${await use(result, expected)}` : refusal;
    for (const store of [inMemory, onDisk]) store.close();
    // It may hold a lock, which would show only as a hang on some later input.
    if (openFiles() > openBefore) throw new Error("a connection was left open");
    return outcome;
  }

  const mutations = [mutateFile, mutateFile, mutatePage, mutateKeyring];
  const generate = (random) => ({ file: random.pick(mutations)(random, original), expected: entries });
  return { batch: 1, generate, open: () => ({ run }) };
}
