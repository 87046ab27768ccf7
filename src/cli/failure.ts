// The one place where a failure becomes a message and an exit code.
import { causeOf } from "../host/system/private-file.ts";
import { CofferError, type ErrorCode } from "../vault/errors.ts";
import { shortId } from "../vault/path.ts";
import type { Output } from "./terminal/output.ts";
import { entryLabel } from "./terminal/text.ts";

export const EXPLANATIONS: Record<ErrorCode, { exit: number; hint?: string }> = {
  invalid: { exit: 2 },
  limit: { exit: 2 },
  exists: { exit: 2, hint: "choose another name" },
  foreign: { exit: 2, hint: `check the file's name; "coffer import FILE" reads other products' files` },
  "newer-format": { exit: 2, hint: "update Coffer to open it" },
  locked: { exit: 3, hint: 'run "coffer unlock", give --passphrase-file, or set COFFER_PASSPHRASE' },
  "wrong-passphrase": { exit: 3, hint: "check it and try again" },
  "keys-changed": { exit: 3, hint: "give the passphrase that was set on the other copy" },
  "confirm-slots": {
    exit: 1,
    hint: "run the command on a terminal to choose which passphrases and recovery codes remain",
  },
  held: { exit: 1, hint: "add --held merge to take those changes anyway" },
  forbidden: { exit: 1 },
  "no-vault": { exit: 4, hint: '"coffer init" creates a vault, and "coffer vaults" lists them' },
  "not-found": { exit: 4, hint: '"coffer ls" and "coffer search TEXT" show what the vault holds' },
  ambiguous: { exit: 4, hint: "name one by its id, or add --username" },
  damaged: { exit: 5, hint: '"coffer verify" names the damage, and "coffer repair" saves the rest' },
  "rolled-back": { exit: 5, hint: "if you put an older copy there yourself, add --accept-rollback" },
  "read-only": { exit: 1, hint: "copy the vault to a place that can be written" },
  busy: { exit: 1, hint: "try again when the other process has finished" },
  failed: { exit: 1 },
};

const CANDIDATES_SHOWN = 20;
export const EXIT_INTERRUPTED = 130;

/** The user pressed Ctrl-C or Ctrl-D at a prompt, or Ctrl-C during a wait. */
export class Interrupted extends Error {}

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error && "code" in error ? String(error.code) : undefined;
}

export function describeSystemError(error: unknown): string {
  return systemCode(error) === "EISDIR" ? "it is a folder" : causeOf(error);
}

function describeUnexpected(error: unknown): string {
  if (systemCode(error) === "EPIPE") return "the output was closed before all of it was written";
  if (systemCode(error)) {
    const { path } = error as NodeJS.ErrnoException;
    return path ? `${path}: ${describeSystemError(error)}` : describeSystemError(error);
  }
  // JSON.parse quotes its input, which here may be decrypted.
  if (!(error instanceof Error) || error instanceof SyntaxError) return "unexpected failure: malformed data";
  return `unexpected failure: ${error.message.split("\n", 1)[0]}`;
}

/** Tells the user what went wrong and what to do next. Returns the exit code. */
export function report(out: Output, error: unknown): number {
  if (error instanceof Interrupted) return EXIT_INTERRUPTED;
  const { code, message, details } =
    error instanceof CofferError ? error : new CofferError("failed", describeUnexpected(error));
  const hint = details.hint ?? EXPLANATIONS[code].hint;
  const candidates = details.candidates ?? [];
  out.note(`coffer: ${message}`, "red");
  out.notes([
    ...(hint ? [`hint: ${hint}`] : []),
    ...candidates.slice(0, CANDIDATES_SHOWN).map((entry) => `  ${shortId(entry.id)}  ${entryLabel(entry)}`),
    ...(candidates.length > CANDIDATES_SHOWN ? ["  and more"] : []),
  ]);
  return EXPLANATIONS[code].exit;
}
