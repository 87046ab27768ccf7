// Failures as KeePassXC-Browser knows them: by number.
import { errorToWire } from "../../api/wire.ts";

const NUMBERS = {
  locked: 1,
  "no-keys": 3,
  undecryptable: 4,
  denied: 6,
  unpaired: 8,
  "bad-keys": 9,
  "unknown-action": 12,
  malformed: 13,
  "no-logins": 15,
  "no-entry": 18,
};

export class ProtocolFailure extends Error {
  readonly reason: keyof typeof NUMBERS;

  constructor(reason: keyof typeof NUMBERS, message: string) {
    super(message);
    this.reason = reason;
  }
}

export function failureOf(error: unknown): { errorCode: string; error: string } {
  if (error instanceof ProtocolFailure) return { errorCode: String(NUMBERS[error.reason]), error: error.message };
  const { code, message } = errorToWire(error);
  const isLocked = code === "locked" || code === "no-vault" || code === "wrong-passphrase";
  const reason = isLocked ? "locked" : code === "invalid" || code === "limit" ? "malformed" : "denied";
  return { errorCode: String(NUMBERS[reason]), error: message };
}
