// The encryption of Password Safe's format 3, and the typed fields inside it.
import { concat, sameBytes, utf8 } from "../../crypto/bytes.ts";
import { hmacSha256, sha256, sha256Rounds } from "../../crypto/foreign.ts";
import { twofishCbcDecryptBlocks, twofishEcbDecrypt } from "../../crypto/foreign-ciphers.ts";
import { secretsEqual } from "../../crypto/key.ts";
import { changedData, malformed, passwordBytes, withKey, wrongPassword } from "../source/encrypted.ts";
import { checkCount, readCost } from "../source/limits.ts";

const WHAT = "Password Safe database";
const MOST_ITERATIONS = 2 ** 24;
const BLOCK = 16;
const HEADER_LENGTH = 152;
const END_MARK = "PWS3-EOFPWS3-EOF";
const MAC_LENGTH = 32;
/** Four bytes of length, and one of type. */
const FIELD_START = 5;
const END_OF_RECORD = 0xff;

/** A record's values by their types. */
export type Fields = Map<number, Uint8Array>;

export function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}

async function stretchedKey(file: Uint8Array, passphrase: string | undefined): Promise<Uint8Array> {
  const iterations = readCost("number of hash iterations", littleEndian(file.subarray(36, 40)), MOST_ITERATIONS);
  const spellings = [passwordBytes(WHAT, passphrase)];
  // Older versions for Windows took the password in the system's code page.
  if (passphrase && /^[ -ÿ]*$/.test(passphrase) && /[^ -~]/.test(passphrase)) {
    spellings.push(Uint8Array.from(passphrase, (letter) => letter.charCodeAt(0)));
  }
  for (const password of spellings) {
    const key = await sha256Rounds(concat([password, file.subarray(4, 36)]), iterations);
    if (secretsEqual(sha256(key), file.subarray(40, 72))) return key;
  }
  throw wrongPassword(WHAT);
}

/** The first record is the database's own header. The HMAC covers the values alone. */
function splitRecords(data: Uint8Array): { records: Fields[]; values: Uint8Array } {
  const records: Fields[] = [];
  const values = new Uint8Array(data.length);
  let [fields, filled]: [Fields, number] = [new Map(), 0];
  for (let at = 0; at < data.length; ) {
    const length = littleEndian(data.subarray(at, at + 4));
    const type = data[at + 4] ?? END_OF_RECORD;
    if (at + FIELD_START + length > data.length) throw changedData(WHAT);
    const value = data.subarray(at + FIELD_START, at + FIELD_START + length);
    values.set(value, filled);
    filled += length;
    at += Math.ceil((FIELD_START + length) / BLOCK) * BLOCK;
    if (type !== END_OF_RECORD) fields.set(type, value);
    else {
      checkCount(records.push(fields) - 1);
      fields = new Map();
    }
  }
  if (fields.size > 0) throw changedData(WHAT);
  return { records, values: values.subarray(0, filled) };
}

export async function openRecords(file: Uint8Array, passphrase: string | undefined): Promise<Fields[]> {
  const end = file.length - MAC_LENGTH - END_MARK.length;
  const isWhole =
    end >= HEADER_LENGTH &&
    (end - HEADER_LENGTH) % BLOCK === 0 &&
    sameBytes(file.subarray(end, -MAC_LENGTH), utf8(END_MARK));
  if (!isWhole) throw malformed(WHAT, "it is cut short, or has been changed as if it were text");
  const keys = withKey(await stretchedKey(file, passphrase), (key) => twofishEcbDecrypt(key, file.subarray(72, 136)));
  return withKey(keys, () => {
    const data = twofishCbcDecryptBlocks(
      keys.subarray(0, 32),
      file.subarray(136, HEADER_LENGTH),
      file.subarray(HEADER_LENGTH, end),
    );
    const { records, values } = splitRecords(data);
    if (!secretsEqual(hmacSha256(keys.subarray(32), values), file.subarray(-MAC_LENGTH))) throw changedData(WHAT);
    return records.slice(1).filter(({ size }) => size > 0);
  });
}
