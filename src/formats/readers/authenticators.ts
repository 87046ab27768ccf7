// How the authenticators' own files are recognised. Their readers are loaded only once a file is known to be theirs.
import type { Format, Input } from "../source/input.ts";
import { asObjects, isObject } from "../source/json.ts";

export const twoFas: Format<Input> = {
  detect: ({ json }) =>
    "servicesEncrypted" in json ||
    (Array.isArray(json.services) && "schemaVersion" in json) ||
    asObjects(json.services).some((service) => "secret" in service && "otp" in service),
  read: async (input, context) => (await import("../authenticators/two-fas.ts")).readTwoFas(input, context),
};

export const enteEncrypted: Format<Input> = {
  detect: ({ json }) => "kdfParams" in json && "encryptedData" in json,
  read: async (input, context) => (await import("../authenticators/ente.ts")).readEnte(input, context),
};

export const freeOtpPlus: Format<Input> = {
  detect: ({ json }) => "tokenOrder" in json || asObjects(json.tokens).some(({ secret }) => Array.isArray(secret)),
  read: async (input) => (await import("../authenticators/free-otp.ts")).readFreeOtp(input),
};

export const protonAuthenticator: Format<Input> = {
  detect: ({ json: { version, entries, salt, content } }) =>
    version !== undefined &&
    (Array.isArray(entries)
      ? asObjects(entries).every((entry) => isObject(entry.content) && "uri" in entry.content)
      : typeof salt === "string" && typeof content === "string"),
  read: async (input, context) => (await import("../authenticators/proton.ts")).readProton(input, context),
};

export const andOtpJson: Format<Input> = {
  // Other apps' lists have secrets too, and settings under names that would be missed.
  detect: ({ head }) =>
    /^((\/\/|```).*[\r\n]+)?\[\s*\{/.test(head) &&
    ["secret", "label", "type"].every((key) => head.includes(`"${key}"`)),
  read: async (input) => (await import("../authenticators/and-otp.ts")).readAndOtp(input),
};

/** In ciphertext a tenth of the bytes are control characters, half are beyond ASCII, and few are zero. */
function looksEncrypted(bytes: Uint8Array): boolean {
  const sample = bytes.subarray(0, 4096);
  const share = (counts: (byte: number) => boolean) => sample.filter(counts).length / sample.length;
  const isControl = (byte: number) => byte < 9 || (byte > 13 && byte < 32);
  return share(isControl) > 0.025 && share((byte) => byte > 127) > 0.3 && share((byte) => byte === 0) < 0.06;
}

/** The file has no signature, so this takes any ciphertext that has none either. */
export const andOtpEncrypted: Format<Input> = {
  // Chinese text in UTF-16 has such bytes too, but it decodes.
  detect: ({ bytes, head }) => head.includes("\ufffd") && looksEncrypted(bytes),
  read: async (input, context) => (await import("../authenticators/and-otp.ts")).readEncryptedAndOtp(input, context),
};
