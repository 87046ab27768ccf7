export interface RemoteFile {
  /** Coffer gives each pack 32 random hexadecimal digits; a folder may also list a renamed copy. */
  name: string;
  size: number;
  /** Where the remote can tell: differs whenever the file has been written to. */
  stamp?: string;
}

/**
 * Storage that nobody has to trust. Whatever it says may be late, partial or false: packs prove
 * their own integrity. Its methods fail with the code `failed` when it cannot be reached.
 */
export interface Remote {
  list(): Promise<RemoteFile[]>;
  /** Undefined when the file has gone since it was listed. */
  get(name: string): Promise<Uint8Array | undefined>;
  /** A name is used once. The file is listed only when it is complete. Gives its stamp; fails with `limit` where it does not fit. */
  put(name: string, bytes: Uint8Array): Promise<string | undefined>;
  /** A file that is not there counts as deleted. */
  delete(name: string): Promise<void>;
}

/** How to reach a remote. It is kept sealed in the vault's file and never travels. */
export type RemoteAddress =
  | { kind: "folder"; path: string }
  /** `vault` is the vault's id on the server, and `token` this device's session. */
  | { kind: "server"; url: string; vault: string; token: string };
