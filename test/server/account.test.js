import { xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { blake2b } from "@noble/hashes/blake2.js";
import { argon2id } from "hash-wasm";
import { beforeAll, expect, test } from "vitest";
import { Account, isNameFree } from "../../src/sync/account.ts";
import { parseCode } from "../../src/vault/code.ts";
import { DATABASES, forward, mockServer, randomId, runServer } from "../support/server.js";

const PASSPHRASE = "café heron quilt meadow";
let database;
let server;

beforeAll(async () => {
  database = await DATABASES.SQLite();
  server = await runServer(database);
});

const register = (name, url = server.url) => Account.register({ url, name, passphrase: PASSPHRASE, device: "study" });
const vault = (name) => ({ vaultId: randomId(), name, syncSecret: `secret of ${name}` });

test("the keys are those that docs/internals/accounts.md specifies, and nothing else reaches the server", async () => {
  const bodies = [];
  const url = await mockServer((incoming, outgoing) => {
    incoming.on("data", (chunk) => bodies.push(chunk.toString()));
    forward(server.url, incoming, outgoing);
  });
  const account = await register("Ada", url);
  const work = vault("accounts-payable");
  await account.addVault(work);

  const mac = (key, message) => blake2b(Buffer.from(message), { key, dkLen: 32 });
  const key = (purpose) => mac(parseCode("account", account.login.secret), `coffer/1/account/${purpose}`);
  const costs = { memorySize: 65536, iterations: 3, parallelism: 4, hashLength: 32, outputType: "binary" };
  const stretched = await argon2id({ password: PASSPHRASE, salt: mac(key("salt"), "ada"), ...costs });
  const unseal = (base64, context) => {
    const sealed = Buffer.from(base64, "base64");
    expect(sealed).toHaveLength(24 + 512 + 16);
    const cipher = xchacha20poly1305(
      mac(key("seal"), "coffer/1/xchacha20"),
      sealed.subarray(0, 24),
      Buffer.from(context),
    );
    return JSON.parse(Buffer.from(cipher.decrypt(sealed.subarray(24))));
  };
  const id = Buffer.from(mac(key("vault-id"), work.vaultId)).toString("hex", 0, 16);

  const [{ label, ...login }, { sealed, ...list }, ...more] = bodies.map((body) => JSON.parse(body));
  expect(login).toEqual({ name: "ada", loginKey: Buffer.from(mac(key("login"), stretched)).toString("hex") });
  expect(unseal(label, "device")).toBe("study");
  expect(unseal(sealed, "vault-list/1")).toEqual({ vaults: [{ id, name: work.name, syncSecret: work.syncSecret }] });
  expect([list, more]).toEqual([{ version: 1 }, []]);
});

test("logging in needs both secrets, however they are typed", async () => {
  const { login } = await register("grace");
  expect([await isNameFree(server.url, " Grace"), await isNameFree(server.url, "hopper")]).toEqual([false, true]);
  const typed = { ...login, name: "GRACE", secret: login.secret.toLowerCase(), device: "train" };
  const second = await Account.logIn({ ...typed, passphrase: PASSPHRASE.normalize("NFD") });
  expect(second.login.secret).toBe(login.secret);
  expect(await second.devices()).toMatchObject([
    { label: "study", current: false },
    { label: "train", current: true },
  ]);

  const { secret } = (await register("alan")).login;
  for (const wrong of [{ passphrase: "another" }, { passphrase: PASSPHRASE, secret }]) {
    await expect(Account.logIn({ ...typed, ...wrong })).rejects.toMatchObject({ code: "wrong-passphrase" });
  }
  await second.logOut();
  await second.logOut();
  await expect(second.vaults()).rejects.toThrow("the session has expired or was revoked");
});

test("vaults added at once are all listed, and a stale device keeps its hands off the sync secret", async () => {
  const account = await register("edsger");
  const vaults = ["a", "b", "c", "d"].map(vault);
  const [first] = await Promise.all(vaults.map((added) => account.addVault(added)));
  expect((await account.vaults()).map(({ name }) => name).toSorted()).toEqual(["a", "b", "c", "d"]);
  await account.replaceSyncSecret(first.id, "replaced", [first.syncSecret]);
  await account.replaceSyncSecret(first.id, first.syncSecret, ["older still"]);
  expect(await account.addVault(vaults[0])).toEqual({ ...first, syncSecret: "replaced" });
  await account.removeVault(first.id);
  expect(await account.vaults()).toHaveLength(3);
});

test("a list that the server passes off as another version is reported", async () => {
  const account = await register("barbara");
  await account.addVault(vault("main"));
  await database.sql("UPDATE accounts SET vault_list_version = 7 WHERE name = 'barbara'");
  await expect(account.vaults()).rejects.toMatchObject({ code: "damaged" });
});
