// One-time secrets, in each of the spellings that KeePass, KeePassXC and their plugins have used.
import { Secret } from "otpauth";
import { fromBase64, utf8 } from "../../crypto/bytes.ts";
import { type OtpParameters, otpauthUri } from "../items/draft.ts";
import { parseHex } from "./binary.ts";

interface OneTimeSecret {
  value: string;
  /** The strings that it was made from. */
  keys: string[];
}

type Lookup = (key: string) => string | undefined;
type Label = Pick<OtpParameters, "issuer" | "account">;

/** Returns undefined when `text` is not in that encoding. */
function toBase32(text: string, encoding: string): string | undefined {
  if (text === "") return undefined;
  const compact = text.replace(/\s/g, "");
  if (encoding === "base32") return /^[a-z2-7]+=*$/i.test(compact) ? compact.toUpperCase() : undefined;
  const bytes = encoding === "base64" ? fromBase64(text) : encoding === "hex" ? parseHex(compact) : utf8(text);
  return bytes ? new Secret({ buffer: new Uint8Array(bytes).buffer }).base32 : undefined;
}

/** `otp` holds a URI, or KeeOtp's `key=…&step=…&size=…`. */
function fromOtp(get: Lookup, label: Label): OneTimeSecret | undefined {
  const value = get("otp");
  if (!value) return undefined;
  const query = new URLSearchParams(value.includes("://") ? "" : value.trim().replaceAll("+", "%2B"));
  const setting = (name: string) => query.get(name) ?? undefined;
  const secret = toBase32(setting("key") ?? "", setting("encoding")?.toLowerCase() ?? "base32");
  if (!secret) return { value, keys: ["otp"] };
  const type = setting("type")?.toLowerCase();
  const moving = type === "hotp" ? { counter: setting("counter") ?? 0 } : { period: setting("step") };
  const parameters = { type, secret, algorithm: setting("otpHashMode"), digits: setting("size"), ...moving };
  return { value: otpauthUri({ ...label, ...parameters }), keys: ["otp"] };
}

/** KeePassXC's way to say Steam, which Coffer reads too. */
function steamUri(parameters: OtpParameters): string {
  return `${otpauthUri({ ...parameters, type: "totp", digits: 5 })}&encoder=steam`;
}

/** Tray TOTP's settings are `period;digits`, with `S` for Steam's digits, and then an algorithm or a time server. */
function fromTray(get: Lookup, label: Label): OneTimeSecret | undefined {
  const seed = get("TOTP Seed");
  if (!seed) return undefined;
  const secret = toBase32(seed, "base32");
  const settings = get("TOTP Settings")?.trim() ?? "";
  if (!secret) return { value: seed, keys: ["TOTP Seed"] };
  const [period, digits, third] = settings.split(";").map((part) => part.trim());
  const algorithm = third && /^(HMAC-)?SHA-?\d+$/i.test(third) ? third : undefined;
  const understood = /^\d*$/.test(period ?? "") && /^(\d*|S)$/i.test(digits ?? "");
  if (!understood) return { value: seed, keys: ["TOTP Seed"] };
  const parameters = { ...label, secret, algorithm, period, digits };
  return {
    value: digits?.toUpperCase() === "S" ? steamUri(parameters) : otpauthUri(parameters),
    keys: third && !algorithm ? ["TOTP Seed"] : ["TOTP Seed", "TOTP Settings"],
  };
}

const BUILT_IN_ENCODINGS = { "": "utf8", "-Hex": "hex", "-Base32": "base32", "-Base64": "base64" };

/** KeePass's own strings, such as `TimeOtp-Secret-Base32` and `HmacOtp-Counter`. */
function fromBuiltIn(prefix: "TimeOtp" | "HmacOtp", get: Lookup, label: Label): OneTimeSecret | undefined {
  const names = prefix === "TimeOtp" ? ["Length", "Period", "Algorithm"] : ["Counter"];
  const setting = (name: string) => get(`${prefix}-${name}`)?.trim();
  for (const [suffix, encoding] of Object.entries(BUILT_IN_ENCODINGS)) {
    const key = `${prefix}-Secret${suffix}`;
    const secret = toBase32(get(key) ?? "", encoding);
    if (!secret) continue;
    const parameters =
      prefix === "TimeOtp"
        ? { digits: setting("Length"), period: setting("Period"), algorithm: setting("Algorithm") }
        : { type: "hotp", counter: setting("Counter") || 0 };
    const keys = [key, ...names.map((name) => `${prefix}-${name}`)];
    return { value: otpauthUri({ ...label, secret, ...parameters }), keys };
  }
  return undefined;
}

/** Every one-time secret among an entry's strings, the one that KeePassXC would use first. */
export function findOneTimeSecrets(get: Lookup, label: Label): OneTimeSecret[] {
  const found = [fromOtp(get, label), fromTray(get, label)];
  found.push(fromBuiltIn("TimeOtp", get, label), fromBuiltIn("HmacOtp", get, label));
  return found.filter((secret) => secret !== undefined);
}

/** The value of a `totp` field as KeePassXC wants it in `otp`, or undefined if it is no one-time secret. */
export function toOtpString(value: string, title: string): string | undefined {
  const text = value.trim();
  if (/^otpauth:\/\/steam\//i.test(text)) {
    const secret = new URLSearchParams(text.slice(text.indexOf("?"))).get("secret");
    return secret ? steamUri({ secret, account: title, period: 30 }) : undefined;
  }
  if (/^otpauth:\/\//i.test(text)) return text;
  const steam = /^steam:\/\//i.test(text);
  const secret = toBase32(text.slice(steam ? "steam://".length : 0).replaceAll("-", ""), "base32");
  if (!secret) return undefined;
  return (steam ? steamUri : otpauthUri)({ secret, account: title, period: 30, digits: 6 });
}
