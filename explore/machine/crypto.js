// The real libsodium, with repeatable randomness and ordinary memory, and one hash in the place of Argon2.
import realSodium from "sodium-native";
import { current } from "./current.js";

function blake2b(length, ...parts) {
  const digest = Buffer.allocUnsafe(length);
  realSodium.crypto_generichash(digest, Buffer.concat(parts));
  return digest;
}

/** Fills one buffer after another from a stream that `seed` decides. */
export function randomSource(seed) {
  let stream = Buffer.alloc(0);
  let blocks = 0;
  return (target) => {
    if (stream.length < target.length) {
      stream = Buffer.allocUnsafe(target.length + 256);
      realSodium.randombytes_buf_deterministic(stream, blake2b(32, Buffer.from(`${blocks++} ${seed}`)));
    }
    target.set(stream.subarray(0, target.length));
    stream = stream.subarray(target.length);
  };
}

/** A sealed box as libsodium defines it, whose own would draw the ephemeral key from the system. */
function sealBox(box, message, recipient) {
  const [publicKey, secretKey] = [box.subarray(0, 32), Buffer.allocUnsafe(32)];
  current.process.fillRandom(secretKey);
  realSodium.crypto_scalarmult_base(publicKey, secretKey);
  realSodium.crypto_box_easy(box.subarray(32), message, blake2b(24, publicKey, recipient), recipient, secretKey);
}

const RESULTS_KEPT = 10_000;

/** Every unlock repeats the same work on the curve. `work` writes to its first argument, from the others alone. */
function remembered(work) {
  const results = new Map();
  return (output, ...inputs) => {
    const key = Buffer.concat(inputs).toString("latin1");
    if (results.size > RESULTS_KEPT) results.clear();
    if (!results.has(key)) results.set(key, { returned: work(output, ...inputs), bytes: Uint8Array.from(output) });
    const { returned, bytes } = results.get(key);
    output.set(bytes);
    return returned;
  };
}

export const sodium = {
  ...realSodium,
  sodium_malloc: (length) => Buffer.allocUnsafe(length).fill(0),
  sodium_memzero: (bytes) => bytes.fill(0),
  randombytes_buf: (target) => current.process.fillRandom(target),
  crypto_box_seal: sealBox,
  crypto_box_seal_open: remembered(realSodium.crypto_box_seal_open),
  crypto_scalarmult_base: remembered(realSodium.crypto_scalarmult_base),
};

export const argon2 = { hashRaw: async (password, { salt }) => blake2b(32, salt, password) };
