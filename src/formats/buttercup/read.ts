// A Buttercup vault's file: a signature, and then `ciphertext$iv$salt$hmac$iterations$cbc`.
import { fromBase64, fromHex, fromUtf8, utf8 } from "../../crypto/bytes.ts";
import { aesCbcDecrypt, hmacSha256, pbkdf2 } from "../../crypto/foreign.ts";
import { secretsEqual } from "../../crypto/key.ts";
import { CofferError } from "../../vault/errors.ts";
import { LIMITS } from "../../vault/limits.ts";
import { gunzip } from "../source/archive.ts";
import {
  base64Member,
  malformed,
  passwordBytes,
  pbkdf2Iterations,
  withKey,
  wrongPassword,
} from "../source/encrypted.ts";
import type { Input, Reader } from "../source/input.ts";
import { asObject, asObjects, asText, isObject, type JsonObject, parseJson, requireObjects } from "../source/json.ts";
import { decodeText } from "../source/text.ts";
import { replayLog } from "./log.ts";
import { contentsOf, type Entry, type Vault, WHAT } from "./vault.ts";

/** The first versions wrote neither the iterations nor the mode. */
async function decrypt(sealed: string, passphrase: string | undefined): Promise<string> {
  const [content = "", iv = "", salt = "", mac = "", rounds = "1000", mode = "cbc"] = sealed.split("$", 6);
  if (!/^[\da-f]{32}$/i.test(iv) || !/^[\da-f]{64}$/i.test(mac) || mode !== "cbc") {
    throw malformed(WHAT, "it is cut short, or encrypted in a way that Buttercup does not use");
  }
  const iterations = pbkdf2Iterations(Number(rounds));
  const ciphertext = base64Member(WHAT, "content", content);
  const keys = await pbkdf2("SHA-256", passwordBytes(WHAT, passphrase), utf8(salt), iterations, 64);
  const data = withKey(keys, () => {
    if (!secretsEqual(hmacSha256(keys.subarray(32), utf8(content + iv + salt)), fromHex(mac)))
      throw wrongPassword(WHAT);
    return aesCbcDecrypt(keys.subarray(0, 32), fromHex(iv), ciphertext);
  });
  const text = data && fromUtf8(data);
  if (text === undefined) throw malformed(WHAT, "what it decrypts to is not text");
  return text;
}

/** The text is a gzip, with a character for each byte or in Base64. The oldest vaults are not packed. */
function unpack(text: string): string {
  const packed = text.startsWith("\x1f\x8b")
    ? new Uint8Array(text.length).map((_, at) => text.charCodeAt(at))
    : text.startsWith("H4sI") && fromBase64(text);
  if (!packed) return text;
  const bytes = gunzip(packed, `the ${WHAT}`, LIMITS.importFile);
  // Before its values were Base64, Buttercup packed a byte for each character.
  return fromUtf8(bytes) ?? decodeText(bytes, "latin1").text;
}

/** Each value is an object with its times and history, or in early vaults just the text. */
function valuesOf(object: unknown): Map<string, string> {
  return new Map(
    Object.entries(asObject(object)).map(([name, held]) => [name, asText(isObject(held) ? held.value : held)]),
  );
}

function entryOf({ g, p, a }: JsonObject): Entry {
  const times = (key: string) =>
    Object.values(asObject(p))
      .map((held) => asObject(held)[key])
      .filter((time) => typeof time === "number")
      .sort((x, y) => x - y);
  const { value: current, history } = asObject(asObject(p).password);
  const old = asObjects(history).filter(({ value }) => value && value !== current);
  return {
    group: g,
    properties: valuesOf(p),
    attributes: valuesOf(a),
    oldPasswords: old.map(({ value, updated }) => ({ password: asText(value), time: updated })),
    created: times("created")[0],
    updated: times("updated").at(-1),
  };
}

function parseFormatB(text: string): Vault {
  const { g: groups, e: entries } = asObject(parseJson(text, "the decrypted vault"));
  const isTrash = (attributes: unknown) => valuesOf(attributes).get("bc_group_role") === "trash";
  return {
    groups: new Map(
      asObjects(groups).map(({ id, g, t, a }) => [id, { name: asText(t), parent: g, isTrash: isTrash(a) }]),
    ),
    entries: requireObjects(entries, "entries").map(entryOf),
  };
}

export const readButtercup: Reader<Input> = async ({ text }, { passphrase }) => {
  const [signature, format] = /^\s*b~>buttercup\/([ab])/.exec(text) ?? [];
  if (!signature) {
    const hint = "export it from Buttercup as CSV, and import that";
    throw new CofferError("invalid", "this is not a Buttercup vault of format A or B", { hint });
  }
  const contents = unpack(await decrypt(text.slice(signature.length).trim(), passphrase));
  return contentsOf(format === "a" ? replayLog(contents) : parseFormatB(contents));
};
