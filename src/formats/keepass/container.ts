// The encrypted layers around a KDBX file's XML.
import { Gzip } from "fflate";
import { concat, sameBytes } from "../../crypto/bytes.ts";
import { hmacSha256, sha256, sha512 } from "../../crypto/foreign.ts";
import { chacha20 } from "../../crypto/foreign-ciphers.ts";
import { cryptoReady, secretsEqual } from "../../crypto/key.ts";
import { randomBytes } from "../../crypto/random.ts";
import { CofferError } from "../../vault/errors.ts";
import { type Costs, MIB } from "../../vault/limits.ts";
import { gunzip } from "../source/archive.ts";
import type { ImportOptions } from "../types.ts";
import { Cursor, damaged, fromNumber, headerField, sized, toNumber } from "./binary.ts";
import { type Argon2Derivation, type Header, readHeader, writeHeader } from "./header.ts";
import { deriveKey, keyOfKeyFile } from "./key.ts";
import { createMask, type Mask, STREAM_CIPHER } from "./protection.ts";

const INNER_FIELD = { end: 0, streamCipher: 1, streamKey: 2, attachment: 3 } as const;
const HEADER_INDEX = new Uint8Array(8).fill(0xff);

export interface Payload {
  xml: Uint8Array;
  mask: Mask;
  /** Version 4 keeps them before the XML, which refers to them by position. */
  attachments: Uint8Array[];
  /** Version 3 repeats this in the XML, having no other check on its header. */
  headerHash?: Uint8Array;
}

interface Keys {
  cipher: Uint8Array;
  authenticate(index: Uint8Array, message: Uint8Array): Uint8Array;
}

function expandKey(masterSeed: Uint8Array, derived: Uint8Array): Keys {
  const base = sha512(concat([masterSeed, derived, Uint8Array.of(1)]));
  return {
    cipher: sha256(concat([masterSeed, derived])),
    authenticate: (index, message) => hmacSha256(sha512(concat([index, base])), message),
  };
}

function authenticateBlock(keys: Keys, position: number, block: Uint8Array): Uint8Array {
  const index = fromNumber(position, 8);
  return keys.authenticate(index, concat([index, sized(block)]));
}

function decrypt({ cipher, iv }: Header, keys: Keys, ciphertext: Uint8Array): Uint8Array {
  if (ciphertext.length % cipher.blockSize !== 0) throw damaged("it is cut short");
  return cipher.decrypt(keys.cipher, iv, ciphertext);
}

function unpack(header: Header, bytes: Uint8Array): Uint8Array {
  return header.compressed ? gunzip(bytes, "the KeePass file") : bytes;
}

function openVersion3(header: Header, keys: Keys, body: Uint8Array): Payload | undefined {
  const { version3 } = header;
  const start = decrypt(header, keys, new Cursor(body).take(32));
  if (!version3 || !secretsEqual(start, version3.startBytes)) return undefined;
  const cursor = new Cursor(decrypt(header, keys, body).subarray(32));
  const blocks: Uint8Array[] = [];
  for (;;) {
    const [index, hash, block] = [cursor.number(4), cursor.take(32), cursor.sized()];
    const intact = index === blocks.length && sameBytes(hash, block.length > 0 ? sha256(block) : new Uint8Array(32));
    if (!intact) throw damaged(`block ${blocks.length + 1} has the wrong checksum`);
    if (block.length === 0) break;
    blocks.push(block);
  }
  const mask = createMask(version3.streamCipher, version3.streamKey);
  return { xml: unpack(header, concat(blocks)), mask, attachments: [], headerHash: sha256(header.bytes) };
}

function readInnerHeader(cursor: Cursor): Payload {
  const attachments: Uint8Array[] = [];
  const settings = new Map<number, Uint8Array>();
  for (const [id, value] of cursor.fields()) {
    // An attachment's first byte holds flags.
    if (id === INNER_FIELD.attachment) attachments.push(value.subarray(1));
    else settings.set(id, value);
  }
  const cipher = settings.get(INNER_FIELD.streamCipher);
  const key = settings.get(INNER_FIELD.streamKey);
  if (!cipher || !key) throw damaged("its inner header has no key");
  return { xml: cursor.rest, mask: createMask(toNumber(cipher), key), attachments };
}

function openVersion4(header: Header, keys: Keys, body: Uint8Array): Payload | undefined {
  const cursor = new Cursor(body);
  if (!secretsEqual(cursor.take(32), keys.authenticate(HEADER_INDEX, header.bytes))) return undefined;
  const blocks: Uint8Array[] = [];
  for (;;) {
    const [tag, block] = [cursor.take(32), cursor.sized()];
    const intact = secretsEqual(tag, authenticateBlock(keys, blocks.length, block));
    if (!intact) throw damaged(`block ${blocks.length + 1} has the wrong checksum`);
    if (block.length === 0) break;
    blocks.push(block);
  }
  const padded = decrypt(header, keys, concat(blocks));
  const padding = header.cipher.blockSize > 1 ? (padded.at(-1) ?? 0) : 0;
  return readInnerHeader(new Cursor(unpack(header, padded.subarray(0, padded.length - padding))));
}

/** To KeePass an empty passphrase is not the same as none. Few users know which they have, so both are tried. */
function passphrasesToTry({ passphrase, keyFile }: ImportOptions): (string | undefined)[] {
  if (passphrase) return [passphrase];
  return keyFile || passphrase === "" ? [undefined, ""] : [""];
}

export async function openContainer(file: Uint8Array, options: ImportOptions): Promise<Payload> {
  await cryptoReady;
  const cursor = new Cursor(file);
  const header = readHeader(cursor);
  const fileKey = options.keyFile && keyOfKeyFile(options.keyFile);
  for (const passphrase of passphrasesToTry(options)) {
    const keys = expandKey(header.masterSeed, await deriveKey(header.derivation, passphrase, fileKey));
    const payload = (header.version3 ? openVersion3 : openVersion4)(header, keys, cursor.rest);
    if (payload) return payload;
  }
  if (options.passphrase === undefined) {
    throw new CofferError("locked", `the KeePass file needs its passphrase${fileKey ? ", or another key file" : ""}`);
  }
  const hint = fileKey ? "check both and try again" : "if it has a key file too, give that with --source-key-file";
  const wrong = fileKey ? "passphrase or key file" : "passphrase";
  throw new CofferError("wrong-passphrase", `wrong ${wrong} for the KeePass file`, { hint });
}

/** Makes a KDBX 4 file. `writeXml` is handed the mask, and yields the document in pieces. */
export async function sealContainer(
  attachments: Uint8Array[],
  writeXml: (mask: Mask) => Iterable<Uint8Array>,
  passphrase: string,
  { memoryMiB, passes, lanes }: Costs,
): Promise<Uint8Array> {
  await cryptoReady;
  const [masterSeed, salt, iv, streamKey] = [randomBytes(32), randomBytes(32), randomBytes(12), randomBytes(64)];
  const derivation: Argon2Derivation = {
    variant: "id",
    version: 0x13,
    salt,
    memoryKiB: memoryMiB * 1024,
    passes,
    lanes,
  };
  const keys = expandKey(masterSeed, await deriveKey(derivation, passphrase));

  const packed: Uint8Array[] = [];
  const gzip = new Gzip({ level: 3, mtime: 0 }, (piece) => void packed.push(piece));
  gzip.push(headerField(INNER_FIELD.streamCipher, fromNumber(STREAM_CIPHER.chacha20, 4)));
  gzip.push(headerField(INNER_FIELD.streamKey, streamKey));
  const PROTECTED = Uint8Array.of(1);
  for (const bytes of attachments) gzip.push(headerField(INNER_FIELD.attachment, concat([PROTECTED, bytes])));
  gzip.push(headerField(INNER_FIELD.end, new Uint8Array(0)));
  for (const piece of writeXml(createMask(STREAM_CIPHER.chacha20, streamKey))) gzip.push(piece);
  gzip.push(new Uint8Array(0), true);
  const ciphertext = chacha20(keys.cipher, iv, concat(packed));

  const header = writeHeader(masterSeed, iv, derivation);
  const parts = [header, sha256(header), keys.authenticate(HEADER_INDEX, header)];
  // The last round writes the empty block that ends the file.
  for (let index = 0; index <= Math.ceil(ciphertext.length / MIB); index++) {
    const block = ciphertext.subarray(index * MIB, (index + 1) * MIB);
    parts.push(authenticateBlock(keys, index, block), sized(block));
  }
  return concat(parts);
}
