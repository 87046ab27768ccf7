// The constructions of docs/internals/format.md, against answers computed elsewhere, on both back ends.
import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import { beforeAll, describe, expect, test, vi } from "vitest";

const vectors = JSON.parse(readFileSync(new URL("../fixtures/vectors.json", import.meta.url)));
const bytes = (hex) => Uint8Array.from(Buffer.from(hex, "hex"));
const hex = (value) => value && Buffer.from(value).toString("hex");
const named = (list) => list.map((vector) => [vector.refused ? `refuses ${vector.refused}` : "opens", vector]);

const MODULES = ["crypto/key", "crypto/seal", "crypto/argon2", "crypto/random", "vault/code", "vault/encoding"].concat(
  ["keys/slot", "keys/key-box", "keys/keyring", "records/codec", "packs/stream"].map((name) => `vault/${name}`),
);

describe.each(["node", "browser"])("the %s back end", (platform) => {
  const coffer = {};
  const keyOf = (hex = vectors.key) => coffer.Key.take(bytes(hex));

  beforeAll(async () => {
    vi.resetModules();
    if (platform === "browser") {
      vi.doMock("#backend", () => import("../../src/crypto/backend-browser.ts"));
      vi.doMock("#system-random", () => import("../../src/crypto/system-random-browser.ts"));
    }
    for (const name of MODULES) Object.assign(coffer, await import(/* @vite-ignore */ `../../src/${name}.ts`));
    await coffer.cryptoReady;
  });

  test("is the one in use", () => {
    expect(Buffer.isBuffer(keyOf().reveal())).toBe(platform === "node");
  });

  test("hashes and derives subkeys", () => {
    expect(hex(coffer.hash(bytes(vectors.hash.message)))).toBe(vectors.hash.digest);
    expect(hex(keyOf().subkey(vectors.subkey.label).reveal())).toBe(vectors.subkey.subkey);
    expect(coffer.fingerprint(keyOf())).toBe(vectors.subkey.fingerprint);
  });

  test.each(vectors.argon2)("derives with Argon2$variant", async ({ key, password, salt, ...costs }) => {
    expect(hex(await coffer.argon2({ ...costs, password: bytes(password), salt: bytes(salt) }))).toBe(key);
  });

  test.each(named(vectors.seal))("seal: %s", (_, { cipher, sealed, context, plaintext }) => {
    expect(hex(coffer.open(cipher, keyOf(), bytes(sealed), bytes(context)))).toBe(plaintext);
  });

  test.each(["xchacha20", "cascade"])("seals with %s under a fresh nonce each time", (cipher) => {
    const sealed = Array.from({ length: 500 }, () => coffer.seal(cipher, keyOf(), bytes("0102"), bytes("03")));
    expect(new Set(sealed.map((each) => hex(each.subarray(0, 24)))).size).toBe(500);
    expect(hex(coffer.open(cipher, keyOf(), sealed[499], bytes("03")))).toBe("0102");
  });

  test.each(named(vectors.codes))("code: %s", (_, { kind, text, secret }) => {
    if (!secret) return expect(() => coffer.parseCode(kind, text)).toThrow("typing slip");
    expect(hex(coffer.parseCode(kind, text))).toBe(secret);
    expect(vectors.codes.map((code) => code.text)).toContain(coffer.formatCode(kind, bytes(secret)));
  });

  test.each(named(vectors.slots))(
    "slot: %s",
    async (_, { slot, vault = vectors.vault, refused, keyFile, ...given }) => {
      const unlockedSlot = await coffer.openSlot(vault, slot, { ...given, keyFile: keyFile && bytes(keyFile) });
      const { publicKey, authSecret } = vectors.slotSecrets;
      const found = unlockedSlot && [
        hex(coffer.publicKeyOf(unlockedSlot.secretKey)),
        hex(unlockedSlot.authSecret.reveal()),
      ];
      expect(found).toEqual(refused ? undefined : [publicKey, authSecret]);
    },
  );

  test.each(named(vectors.keyBoxes))("key box: %s", (_, { slot, box, refused }) => {
    const unlockedSlot = new coffer.UnlockedSlot(
      slot,
      keyOf(vectors.slotSecrets.secretKey),
      keyOf(vectors.slotSecrets.authSecret),
    );
    const key = coffer.unboxKey({ vault: vectors.vault, cipher: "xchacha20", purpose: "vault-key" }, unlockedSlot, box);
    expect(hex(key?.reveal())).toBe(refused ? undefined : vectors.key);
  });

  test.each(named(vectors.records))("record: %s", (_, { name, id, sealed, refused }) => {
    const codec = new coffer.RecordCodec(vectors.vault, "xchacha20", keyOf());
    expect(hex(codec.idOf(name))).toBe(id);
    expect(codec.open(bytes(id), bytes(sealed))?.name).toBe(refused ? undefined : name);
  });

  test.each(named(vectors.streams))("stream: %s", (_, { context, stream, chunks }) => {
    const open = () => [
      ...coffer.openStream({ cipher: "xchacha20", key: keyOf(), context: bytes(context) }, bytes(stream)),
    ];
    if (chunks) expect(open().map((chunk) => Buffer.from(chunk).toString())).toEqual(chunks);
    else expect(open).toThrow("damaged");
  });

  test.each(vectors.padding)("pads %i bytes to %i", (length, padded) => {
    const frames = length < 6 ? [] : [{ name: "n", body: new Uint8Array(length - 6) }];
    expect(coffer.packFrames(frames).length).toBe(padded);
  });

  test("a key shows nothing, and is wiped with its source and its subkeys", () => {
    const source = bytes("7f".repeat(32));
    const key = coffer.Key.take(source);
    const held = [source, key.reveal(), key.subkey("purpose").reveal()];
    expect(`${inspect(key, { showHidden: true })} ${JSON.stringify(key)}`).toBe("Key {} {}");
    key.wipe();
    expect(held.map(hex)).toEqual(Array(3).fill("00".repeat(32)));
    expect(() => key.reveal()).toThrow("wiped");
  });
});
