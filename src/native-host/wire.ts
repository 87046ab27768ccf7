// What the extension and the native host say to each other, as JSON. Both sides load this file.
import type { ErrorCode } from "../vault/errors.ts";

export const HOST_NAME = "coffer_vault.browser";

export interface Failure {
  /** With `needs-passphrase` the vault is unlocked, and the request is to be sent again with the passphrase. */
  code: ErrorCode | "needs-passphrase" | "no-host";
  message: string;
}

export type Outcome = { result?: unknown } | { error: Failure };

export type HostEvent = "locked" | "unlocked" | "changed";

/** An answer has the `id` of its request, unless that could not be read. */
export type HostMessage = ({ id?: number } & Outcome) | { event: HostEvent };
