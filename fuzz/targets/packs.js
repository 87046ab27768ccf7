// Backups and the files of a remote: changed by outsiders, and written by a faulty device that has the keys.
import { cloneVault } from "../../src/sync/clone.ts";
import { wrapHandovers } from "../../src/sync/wrapping.ts";
import { Space } from "../../src/vault/hidden/space.ts";
import { Keyring } from "../../src/vault/keys/keyring.ts";
import { MemoryStore } from "../../src/vault/memory-store.ts";
import { restore } from "../../src/vault/packs/backup.ts";
import { Pack, writePack } from "../../src/vault/packs/pack.ts";
import { unwrap, wrap } from "../../src/vault/packs/stream.ts";
import { Device } from "../../test/support/memory-vault.js";
import { mutateBody, mutateBytes, mutateText, mutateValue, repeatedly } from "../mutate.js";
import { attempt, CREDENTIALS, exercise, HIDDEN, sampleDevice } from "../sample-vault.js";

const ADDRESS = { kind: "folder", path: "in memory" };

function remoteOf(uploads) {
  const files = new Map(uploads.map((bytes, index) => [String(index).padStart(32, "0"), bytes]));
  return {
    list: async () => Array.from(files, ([name, { length }]) => ({ name, size: length })),
    get: async (name) => files.get(name),
    put: async (name, bytes) => void files.set(name, bytes),
    delete: async (name) => void files.delete(name),
  };
}

async function run({ base, pack, uploads, syncSecret }) {
  const [store, remote] = [new MemoryStore(), remoteOf(uploads ?? [])];
  const device = new Device(await restore(store, base, CREDENTIALS), store, { openFolder: async () => remote });
  const { api } = device;
  const request = { address: ADDRESS, syncSecret, credentials: CREDENTIALS };
  const { result: copy } = await attempt(async () =>
    pack
      ? restore(new MemoryStore(), pack, CREDENTIALS)
      : (await cloneVault(new MemoryStore(), remoteOf(uploads), request)).vault,
  );
  copy?.close();
  if (uploads) await api.addRemote({ address: ADDRESS });
  const { result, refusal } = await attempt(() => (pack ? api.merge({ pack }) : api.sync()));
  if (result) {
    await exercise(api);
    if (uploads) await attempt(() => api.sync());
    await attempt(() => api.rotate());
    // Whatever a vault takes in, it must be able to pass on.
    (await restore(new MemoryStore(), await api.backup(), CREDENTIALS)).close();
  }
  device.close();
  return `${pack ? "merge" : "sync"}: ${refusal ?? (pack || result[0].received.packs > 0 ? "taken" : "left")}`;
}

export async function prepare() {
  const device = await sampleDevice();
  const { api, vault } = device;
  await api.changePassphrase({ credentials: CREDENTIALS, next: CREDENTIALS, allowWeak: true, newSyncSecret: true });
  const [base, syncSecret] = [await api.backup(), await api.syncSecret({ credentials: CREDENTIALS })];
  // The other device is ahead by one edit to each entry, and by one new entry.
  const { token: hidden } = await api.openHidden(HIDDEN);
  for (const path of ["work/büro/example.org", "conflict", "private", "new"]) {
    const edit = { addTags: ["new"], addAttachments: [{ name: "more", bytes: Buffer.from("more") }] };
    await api.set({ path, edit, ...(path === "private" && { hidden }) });
  }
  const { keyring } = vault;
  const [space] = await Space.open(vault, HIDDEN.passphrase);
  const ahead = await api.backup();
  const records = [...new Pack(ahead).records(keyring.key)];
  const links = { follows: [new Pack(base).id], replaces: [new Pack(base).id], wants: [] };
  const earlierSecret = keyring.secrets.syncSecrets[1];
  const handover = unwrap("COFFERSY", earlierSecret, wrapHandovers(keyring)[0].bytes);

  function mutateRecord(random, { name, body }) {
    if (random.chance(0.1)) return { name: mutateText(random, name), body };
    if (random.chance(0.1)) return { name, body: random.pick(records).body };
    if (random.chance(0.1)) return { name: name.replace(/[0-9a-f]{32}$/, random.pick(["0", "e"]).repeat(32)), body };
    return { name, body: mutateBody(random, body) };
  }

  function mutateRecords(random, list) {
    const isRich = ({ name }) => /^(history|hidden)\//.test(name);
    const record = random.pick(random.chance(0.6) ? list.filter(isRich) : list);
    const at = list.indexOf(record);
    if (random.chance(0.1)) return list.toSpliced(at, 1);
    const isItem = record.name.startsWith("hidden") && records.includes(record) && random.chance(0.8);
    return list.with(
      at,
      isItem ? space.seal(mutateRecord(random, space.unseal(record))) : mutateRecord(random, record),
    );
  }

  function withOddKeyring(random) {
    try {
      const odd = Keyring.create(repeatedly(random, keyring.plan, mutateValue), [keyring.id], random.chance(0.5));
      return writePack(odd, "full", records, links);
    } catch {
      // Not even a faulty device could seal that one.
      return withOddKeyring(random);
    }
  }

  function withOddHeader(random) {
    const end = 12 + Buffer.from(ahead).readUInt32BE(8);
    const parsed = JSON.parse(Buffer.from(ahead.subarray(12, end)));
    const header = random.chance(0.5)
      ? mutateBody(random, ahead.subarray(12, end))
      : Buffer.from(JSON.stringify({ ...parsed, keyring: mutateBody(random, keyring.bytes).toString() }));
    const start = Buffer.from(ahead.subarray(0, 12));
    start.writeUInt32BE(header.length, 8);
    return Buffer.concat([start, header, ahead.subarray(end)]);
  }

  const withOddRecords = (random) =>
    writePack(keyring, random.chance(0.9) ? "full" : "partial", repeatedly(random, records, mutateRecords), links);
  const PACKS = [
    ...Array(6).fill(withOddRecords),
    withOddKeyring,
    withOddKeyring,
    withOddHeader,
    (random) => writePack(keyring, "full", records, mutateValue(random, links)),
    (random) => repeatedly(random, ahead, mutateBytes),
  ];

  function generate(random) {
    const pack = random.pick(PACKS)(random);
    if (random.chance(0.6)) return { base, pack };
    const wrapped = (bytes, secret = keyring.syncSecret) => wrap("COFFERSY", secret, bytes);
    const oddHandover = () => Buffer.concat([handover.subarray(0, 8), mutateBody(random, handover.subarray(8))]);
    const upload = random.pick([
      () => wrapped(pack),
      () => wrapped(pack),
      () => wrapped(pack, earlierSecret),
      () => wrapped(oddHandover(), random.pick([earlierSecret, keyring.syncSecret])),
      () => mutateBytes(random, wrapped(ahead)),
    ])();
    return { base, syncSecret, uploads: random.chance(0.3) ? [wrapped(base), upload] : [upload] };
  }

  return { batch: 1, generate, open: () => ({ run }) };
}
