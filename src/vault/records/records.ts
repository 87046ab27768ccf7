import { decodeJson, encodeJson, type Frame } from "../encoding.ts";

/** Small figures that change with the records, and are kept in the head. */
export interface Meta {
  index?: { salt: string; shards: number; cards: number; live: number; trashed: number; conflicted: number };
  /** The number of the newest step that can be undone. */
  undo?: number;
  /** The number of the newest journal record. Present while the vault has a remote. */
  journal?: number;
  /** How often something has been erased for good. */
  erasures?: number;
  /** The fingerprint of the keyring that `local/keyring` is a copy of. */
  spareKeyring?: string;
}

/** Named records inside one transaction. A method throws `damaged` rather than give a doubtful answer. */
export interface Records {
  readonly meta: Meta;
  get(name: string): Uint8Array | undefined;
  /** Differs whenever the record does, and is undefined when there is none. The record is not read. */
  stamp(name: string): string | undefined;
  put(name: string, body: Uint8Array): void;
  remove(name: string): void;
  /** The records whose names start with `group`, which must be one that `GROUP` matches. */
  group(group: string): Iterable<Frame>;
  /** Every record but those named, which may be damaged. */
  scan(except?: string[]): Iterable<Frame>;
}

export function getJson<T>(records: Records, name: string): T | undefined {
  const body = records.get(name);
  return body && decodeJson<T>("a record", body);
}

export function putJson(records: Records, name: string, value: unknown): void {
  records.put(name, encodeJson(value));
}
