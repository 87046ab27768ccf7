/** Argon2 version 0x13. Coffer's own keys use `id`; `d` is for other products' files. */
export interface Argon2Input {
  variant: "id" | "d";
  password: Uint8Array;
  salt: Uint8Array;
  memoryKiB: number;
  passes: number;
  lanes: number;
}

/** The primitives that a platform supplies. Both back ends pass the same vectors. */
export interface Backend {
  /** Settles once the other members can be called. */
  ready: Promise<void>;
  /** Memory for a key: kept out of swap and core dumps where the platform allows. */
  allocateSecret(length: number): Uint8Array;
  wipe(secret: Uint8Array): void;
  canLockMemory(): boolean;
  /** Compares in constant time. The lengths must match. */
  equal(a: Uint8Array, b: Uint8Array): boolean;
  /** Writes a BLAKE2b digest of `out.length` bytes. */
  blake2b(out: Uint8Array, message: Uint8Array, key?: Uint8Array): void;
  /** Returns 32 bytes. */
  argon2(input: Argon2Input): Promise<Uint8Array>;
  /** XChaCha20-Poly1305. Returns the nonce, the ciphertext and the tag. */
  xchachaSeal(key: Uint8Array, nonce: Uint8Array, plaintext: Uint8Array, context: Uint8Array): Uint8Array;
  xchachaOpen(key: Uint8Array, nonce: Uint8Array, body: Uint8Array, context: Uint8Array): Uint8Array | undefined;
  /** The first message of libsodium's secret stream, for other products' files. */
  streamOpen(key: Uint8Array, header: Uint8Array, message: Uint8Array): Uint8Array | undefined;
  /** AES-256-GCM. Returns the ciphertext and the tag. */
  aesSeal(key: Uint8Array, nonce: Uint8Array, plaintext: Uint8Array, context: Uint8Array): Uint8Array;
  aesOpen(key: Uint8Array, nonce: Uint8Array, body: Uint8Array, context: Uint8Array): Uint8Array | undefined;
  /** The X25519 public key of `secretKey`. */
  publicKey(secretKey: Uint8Array): Uint8Array;
  /** libsodium's sealed box. */
  boxSeal(publicKey: Uint8Array, plaintext: Uint8Array): Uint8Array;
  boxOpen(secretKey: Uint8Array, box: Uint8Array): Uint8Array | undefined;
}
