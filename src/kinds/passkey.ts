// A passkey is a concealed field named "passkey" that holds JSON. docs/guides/kinds.md describes it.
import { decode } from "@msgpack/msgpack";
import { fromBase64, fromHex, toBase64Url } from "../crypto/bytes.ts";
import { isObject } from "../vault/encoding.ts";
import { type FieldContent, findNamed } from "../vault/entry.ts";
import { curveKey, LONGEST_KEY, readPem, readPrivateKey, toPkcs8 } from "./private-key.ts";

/** The members of CXF's passkey, and what CXF has no place for. Bytes are in Base64url. */
export interface Passkey {
  type: "passkey";
  credentialId: string;
  rpId: string;
  username: string;
  userDisplayName: string;
  userHandle: string;
  /** PKCS#8. */
  key: string;
  fido2Extensions?: Members;
  /** As the site was told at creation. A site may refuse a passkey whose `backupEligible` has changed. */
  backupEligible: boolean;
  backupState: boolean;
  discoverable: boolean;
  rpName?: string;
  /** ISO 8601. */
  created?: string;
}

type Members = Record<string, unknown>;

/** KeePassXC's attributes. Strongbox once used the second names. */
export const KEEPASS_NAMES = {
  credentialId: ["KPEX_PASSKEY_CREDENTIAL_ID", "KPEX_PASSKEY_GENERATED_USER_ID"],
  rpId: ["KPEX_PASSKEY_RELYING_PARTY"],
  username: ["KPEX_PASSKEY_USERNAME", "KPXC_PASSKEY_USERNAME"],
  userHandle: ["KPEX_PASSKEY_USER_HANDLE"],
  key: ["KPEX_PASSKEY_PRIVATE_KEY_PEM"],
  backupEligible: ["KPEX_PASSKEY_FLAG_BE"],
  backupState: ["KPEX_PASSKEY_FLAG_BS"],
} as const;

const text = (value: unknown) => (typeof value === "string" ? value : "");
const members = (value: unknown): Members => (isObject(value) ? value : {});
const unlessDenied = (value: unknown) => !/^(0|false)$/i.test(String(value));

/** Bytes come as Base64 of either alphabet, or from MessagePack as a list of numbers. */
function bytesOf(value: unknown): Uint8Array | undefined {
  if (Array.isArray(value) || value instanceof Uint8Array) return Uint8Array.from(value);
  return fromBase64(text(value));
}

function base64Url(value: unknown): string | undefined {
  const bytes = bytesOf(value);
  return bytes && toBase64Url(bytes);
}

/** Every manager that syncs passkeys reports both backup flags, so they are set unless a source says otherwise. */
function checked(given: Members): Passkey | undefined {
  const [credentialId, userHandle, key] = [given.credentialId, given.userHandle, given.key].map(base64Url);
  const rpId = text(given.rpId);
  if (!credentialId || !rpId || userHandle === undefined || !key || !readPrivateKey(key)) return undefined;
  return {
    type: "passkey",
    ...{ credentialId, rpId, username: text(given.username), userDisplayName: text(given.userDisplayName) },
    ...{ userHandle, key, fido2Extensions: isObject(given.fido2Extensions) ? given.fido2Extensions : undefined },
    backupEligible: unlessDenied(given.backupEligible),
    backupState: unlessDenied(given.backupState),
    discoverable: unlessDenied(given.discoverable),
    rpName: text(given.rpName) || undefined,
    created: text(given.created) || undefined,
  };
}

function fromBitwarden(given: Members): Members {
  const id = text(given.credentialId);
  const isUuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id);
  const credentialId = isUuid ? fromHex(id.replaceAll("-", "")) : id.replace(/^b64\./, "");
  return { ...given, credentialId, username: given.userName, key: given.keyValue, created: given.creationDate };
}

function unpack(value: unknown): Members {
  const bytes = bytesOf(value) ?? new Uint8Array(0);
  // A list claims its length before its items, and none can be longer than the bytes that hold it.
  return members(decode(bytes, { maxArrayLength: bytes.length, maxMapLength: bytes.length }));
}

/** Proton Pass keeps a COSE key on P-256, in MessagePack inside MessagePack. Each label and value is `{t, c}`. */
function fromProton(given: Members): Members {
  const { key, cid, rid, uhd, ext } = unpack(unpack(given.content).c);
  const { par } = members(key);
  const pairs = (Array.isArray(par) ? par : []).map(([label, value]) => [members(label).c, members(value).c] as const);
  const { [-1]: curve, [-4]: secret }: Members = Object.fromEntries(pairs);
  if ((bytesOf(members(curve).inner)?.[0] ?? curve) !== 1) return {};
  const hmac = members(members(ext).hmac_secret);
  const [credWithUV, credWithoutUV] = [hmac.cred_with_uv, hmac.cred_without_uv].map(
    (one) => base64Url(one) || undefined,
  );
  return {
    ...{ credentialId: cid, rpId: rid, userHandle: uhd ?? given.userHandle ?? given.userId },
    ...{ username: given.userName, userDisplayName: given.userDisplayName, rpName: given.rpName },
    key: toPkcs8(curveKey("nistp256", bytesOf(secret) ?? new Uint8Array(0))),
    fido2Extensions: credWithUV && { hmacCredentials: { algorithm: "hmac-sha256", credWithUV, credWithoutUV } },
    created: typeof given.createTime === "number" ? new Date(given.createTime * 1000).toISOString() : undefined,
  };
}

/** Reads our form, and the JSON of Bitwarden and Proton Pass, which earlier importers stored as it came. */
export function readPasskey({ name, value }: FieldContent): Passkey | undefined {
  if (name !== "passkey") return undefined;
  try {
    const given = members(JSON.parse(value));
    if ("keyValue" in given) return checked(fromBitwarden(given));
    return checked(text(given.content) && value.length < LONGEST_KEY ? fromProton(given) : given);
  } catch {
    return undefined;
  }
}

/** The passkey in KeePassXC's attributes, and the fields that it stands for. */
export function keePassPasskey(
  fields: readonly FieldContent[],
): { passkey: Passkey; from: FieldContent[] } | undefined {
  if (!fields.some(({ name }) => name === KEEPASS_NAMES.key[0])) return undefined;
  const found = Object.entries(KEEPASS_NAMES).map(
    ([member, names]) => [member, names.map((name) => findNamed(fields, name)).find(Boolean)] as const,
  );
  const given = Object.fromEntries(found.map(([member, field]) => [member, field?.value]));
  const passkey = checked({ ...given, key: readPem(given.key ?? "")?.bytes });
  return passkey && { passkey, from: found.flatMap(([, field]) => field ?? []) };
}

/** An entry's passkeys, in whichever form they are stored. */
export function passkeysOf({ fields }: { fields: readonly FieldContent[] }): Passkey[] {
  return [...fields.map(readPasskey), keePassPasskey(fields)?.passkey].filter((passkey) => passkey !== undefined);
}

export function passkeyField(passkey: Passkey): FieldContent {
  return { name: "passkey", type: "password", value: JSON.stringify(passkey) };
}

export const accountOf = ({ username, userDisplayName }: Passkey): string => username || userDisplayName;
