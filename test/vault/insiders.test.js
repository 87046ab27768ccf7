// Someone who holds a slot can write any keyring. None of it may outlast their removal.
import { beforeEach, expect, test } from "vitest";
import { toBase64 } from "../../src/crypto/bytes.ts";
import { Key } from "../../src/crypto/key.ts";
import { publicKeyOf } from "../../src/crypto/seal.ts";
import { Keyring } from "../../src/vault/keys/keyring.ts";
import { UnlockedSlot } from "../../src/vault/keys/slot.ts";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device, PASSPHRASE } from "../support/memory-vault.js";

useCheapKeys();

const credentials = { passphrase: PASSPHRASE };
const partner = { passphrase: "a second person" };
let owner;
let insider;

beforeEach(async () => {
  owner = await Device.create();
  await owner.api.addKey({ credentials, label: "partner", next: partner, allowWeak: true });
  insider = await owner.copy(partner.passphrase);
});

/** Gives the device a keyring of which `alter` has changed the plan. */
function forge(device, alter, claimedParents = []) {
  const { plan, id } = device.vault.keyring;
  const keyring = Keyring.create(alter(plan), [id, ...claimedParents], false);
  device.vault.write(() => {}, { follows: id, keyring });
}

/** What an insider at the owner's own file can do: list another key pair for the slot `label`. Returns that pair. */
function takeOver(device, label) {
  const { id } = device.vault.keyring.secrets.members.find((member) => member.label === label);
  const unlockedSlot = new UnlockedSlot(id, Key.random(), Key.random());
  const theirs = { publicKey: toBase64(publicKeyOf(unlockedSlot.secretKey)), authSecret: unlockedSlot.authSecret };
  forge(device, (plan) => ({ ...plan, members: plan.members.map((m) => (m.id === id ? { ...m, ...theirs } : m)) }));
  return unlockedSlot;
}

test("a recovery slot that was given another public key is replaced, though its code is right", async () => {
  const stolen = takeOver(owner, "recovery");
  const { recoveryCode } = await owner.api.removeKey({
    credentials,
    slot: "partner",
    recoveryCode: owner.recoveryCode,
  });
  expect(Keyring.open(owner.vault.keyring.bytes, stolen)).toBeUndefined();
  await owner.api.confirm({ credentials: { recoveryCode } });
});

test("no new key is boxed to a stranger in the owner's name, and a new passphrase mends that", async () => {
  const stolen = takeOver(owner, "main");
  await expect(owner.api.removeKey({ credentials, slot: "partner" })).rejects.toMatchObject({ code: "damaged" });
  await owner.api.changePassphrase({ credentials, next: credentials });
  await owner.api.removeKey({ credentials, slot: "partner" });
  expect(Keyring.open(owner.vault.keyring.bytes, stolen)).toBeUndefined();
});

test("a branch cannot claim to follow the removal whose key it lacks", async () => {
  await owner.api.removeKey({ credentials, slot: "partner" });
  forge(insider, (plan) => plan, [owner.vault.keyring.id]);
  await expect(owner.mergeFrom(insider)).rejects.toMatchObject({ code: "damaged" });
});
