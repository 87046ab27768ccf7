// What can still be read of a vault's file that is damaged, or is about to be replaced. The tree is not asked, so each
// row is taken on its own seal.
import type { Key } from "../crypto/key.ts";
import type { Cipher } from "../crypto/seal.ts";
import type { Frame } from "../vault/encoding.ts";
import { hasCode } from "../vault/errors.ts";
import { type Keyring, type KeyringHeader, parseKeyring } from "../vault/keys/keyring.ts";
import { RecordCodec } from "../vault/records/codec.ts";
import type { Row } from "../vault/store.ts";

/** None of it is trusted until it opens. `rows` can be gone through more than once. */
export interface OldFile {
  keyring: Uint8Array | undefined;
  head?: Uint8Array;
  rows: Iterable<Row>;
}

const ROWS_SAMPLED = 200;
const CIPHERS: Cipher[] = ["xchacha20", "cascade"];

export function unlessDamaged<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!hasCode(error, "damaged", "foreign")) throw error;
    return undefined;
  }
}

export const headerOf = (bytes: Uint8Array | undefined): KeyringHeader | undefined =>
  unlessDamaged(() => parseKeyring(bytes));

/** The rows of an old file, with the key that they are under. */
export class OldRecords {
  /** The key's fingerprint. */
  readonly key: string;
  /** The ids of the rows that did not open, after the last pass. */
  unreadable: Uint8Array[] = [];
  readonly codec: RecordCodec;
  readonly #file: OldFile;

  private constructor(file: OldFile, key: string, codec: RecordCodec) {
    this.#file = file;
    this.key = key;
    this.codec = codec;
  }

  /** By the first of `keys` that opens a row: the file's own word on its key may be what is damaged. */
  static under(file: OldFile, vault: string, keys: { id: string; key: Key }[]): OldRecords | undefined {
    const sample: Row[] = [];
    for (const row of file.rows) if (sample.push(row) === ROWS_SAMPLED) break;
    for (const { id, key } of keys) {
      for (const cipher of CIPHERS) {
        const codec = new RecordCodec(vault, cipher, key);
        if (sample.some((row) => codec.open(row.id, row.sealed))) return new OldRecords(file, id, codec);
      }
    }
    return undefined;
  }

  static in(file: OldFile, { header, secrets }: Keyring): OldRecords | undefined {
    return OldRecords.under(file, header.vault, secrets.generations);
  }

  *all(): Generator<Frame> {
    this.unreadable = [];
    for (const { id, sealed } of this.#file.rows) {
      const record = this.codec.open(id, sealed);
      if (record) yield record;
      else this.unreadable.push(id);
    }
  }

  /** Those that belong to the device, by name. */
  local(): Map<string, Uint8Array> {
    const found = new Map<string, Uint8Array>();
    for (const { name, body } of this.all()) if (/^(?:local|ledger)\//.test(name)) found.set(name, body);
    return found;
  }
}
