// One-time codes: RFC 4226, RFC 6238 and Steam's variant. No error here quotes the stored value.
import { HOTP, Secret } from "otpauth/bare";
import { isOtpHash, type OtpHash, otpHmac } from "../crypto/legacy.ts";
import { CofferError } from "../vault/errors.ts";

export interface OtpSource {
  kind: "totp" | "hotp" | "steam";
  secret: Secret;
  hash: OtpHash;
  digits: number;
  /** In seconds. */
  period: number;
  /** For HOTP, the counter of the next code. */
  counter: number;
}

const STEAM_ALPHABET = "23456789BCDFGHJKMNPQRTVWXY";
const STEAM_LENGTH = 5;
/** Enough decimal digits for all 31 bits that a code is cut from. */
const ALL_DIGITS = 10;

function refuse(problem: string): never {
  throw new CofferError("invalid", `the one-time secret cannot be used: ${problem}`, {
    hint: "store the otpauth:// address or the Base32 secret that the site showed",
  });
}

function readSecret(written: string): Secret {
  // Sites show secrets in groups, in either case, with or without padding.
  const base32 = written.replace(/[\s=-]/g, "");
  if (base32 === "") refuse("it is empty");
  if (!/^[a-z2-7]{2,}$/i.test(base32)) refuse("it is not Base32, which has the letters and the digits 2 to 7");
  return Secret.fromBase32(base32);
}

/** Finds a parameter by pattern, because real labels hold unescaped "?", "#" and "%". */
function parameterPattern(name: string): RegExp {
  return new RegExp(`([?&]${name}=)([^&#]*)`, "i");
}

function readUri(uri: string, type: string): OtpSource {
  const parameter = (name: string) => new URLSearchParams(`v=${parameterPattern(name).exec(uri)?.[2] ?? ""}`).get("v");
  const whole = (name: string, usual: number, least: number, most: number) => {
    const written = parameter(name) || String(usual);
    if (/^\d+$/.test(written) && Number(written) >= least && Number(written) <= most) return Number(written);
    return refuse(`its ${name} must be a whole number from ${least} to ${most}`);
  };
  if (type !== "totp" && type !== "hotp" && type !== "steam") refuse("its type is not totp, hotp or steam");
  // Ente Auth writes "Algorithm.sha1".
  const hash = (parameter("algorithm") || "SHA1").toUpperCase().replace(/^ALGORITHM\.|HMAC|[-_]/g, "");
  if (!isOtpHash(hash)) refuse("its algorithm is not SHA1, SHA256 or SHA512");
  // Only the issuer marks the address that Steam itself hands out, and Steam takes no code but its own kind.
  const issuer = parameter("issuer") || /^[^/]*\/\/\w+\/(\w+)(:|%3A)/i.exec(uri)?.[1];
  const marks = [parameter("encoder"), type === "totp" ? issuer : undefined];
  const kind = marks.some((mark) => mark?.toLowerCase() === "steam") ? "steam" : type;
  return {
    kind,
    secret: readSecret(parameter("secret") ?? ""),
    hash,
    digits: kind === "steam" ? ALL_DIGITS : whole("digits", 6, 4, ALL_DIGITS),
    period: kind === "hotp" ? 0 : whole("period", 30, 1, 86_400),
    counter: kind === "hotp" ? whole("counter", 0, 0, Number.MAX_SAFE_INTEGER - 1) : 0,
  };
}

/** Reads an `otpauth://` address, a `steam://` secret or a bare Base32 secret. */
export function readOtp(value: string): OtpSource {
  const written = value.trim();
  const [, scheme, rest = ""] = /^([a-z-]+):\/\/(.*)$/is.exec(written) ?? [];
  const usual = { hash: "SHA1", period: 30, counter: 0 } as const;
  switch (scheme?.toLowerCase()) {
    case undefined:
      return { ...usual, kind: "totp", secret: readSecret(written), digits: 6 };
    case "steam":
      return { ...usual, kind: "steam", secret: readSecret(rest), digits: ALL_DIGITS };
    case "otpauth":
      return readUri(written, rest.replace(/[/?].*/s, "").toLowerCase());
    default:
      return refuse("its address starts with neither otpauth:// nor steam://");
  }
}

/** The code at `now`, in milliseconds since 1970, or for HOTP at the source's counter. */
export function otpCode({ kind, secret, hash, digits, period, counter }: OtpSource, now: number): string {
  const decimal = HOTP.generate({
    secret,
    digits,
    counter: kind === "hotp" ? counter : Math.floor(now / 1000 / period),
    hmac: (_, key, message) => otpHmac(hash, key, message),
  });
  if (kind !== "steam") return decimal;
  const base = STEAM_ALPHABET.length;
  const letterAt = (place: number) => STEAM_ALPHABET[Math.floor(Number(decimal) / base ** place) % base];
  return Array.from({ length: STEAM_LENGTH }, (_, place) => letterAt(place)).join("");
}

/** An HOTP address with another counter, and otherwise as it was. */
export function withCounter(uri: string, counter: number): string {
  const pattern = parameterPattern("counter");
  if (pattern.test(uri)) return uri.replace(pattern, (_, name) => name + counter);
  return uri.trimEnd().replace(parameterPattern("secret"), (secret) => `${secret}&counter=${counter}`);
}
