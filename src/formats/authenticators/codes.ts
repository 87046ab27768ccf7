// What authenticators share: the issuer becomes the title, and the account the user name.
import { Secret } from "otpauth/bare";
import { nameKey } from "../../kinds/kinds.ts";
import type { Draft } from "../../vault/entry.ts";
import { type Item, makeDraft, type OtpParameters, otpauthUri, parseOtpauthUri } from "../items/draft.ts";
import type { Contents } from "../source/input.ts";
import { asText, type JsonObject } from "../source/json.ts";
import { checkCount } from "../source/limits.ts";
import type { Skipped } from "../types.ts";

export function toBase32(secret: Uint8Array): string {
  return new Secret({ buffer: Uint8Array.from(secret).buffer }).base32;
}

/** The settings of a code, under the names that most authenticators' JSON gives them. */
export function settingsOf({ algorithm, digits, period, counter }: JsonObject): Omit<OtpParameters, "secret"> {
  return { algorithm: asText(algorithm), digits: asText(digits), period: asText(period), counter: asText(counter) };
}

/** Steam takes no code but its own kind, and many apps mark that only by the issuer. */
export function typeOf({ type, issuer }: OtpParameters): string {
  const named = nameKey(type?.normalize("NFKC") ?? "") || "totp";
  return named === "totp" && issuer?.toLowerCase() === "steam" ? "steam" : named;
}

/** The address of a code, without the settings that its type has no use for. */
export function addressOf(code: OtpParameters): string {
  const type = typeOf(code);
  return otpauthUri({
    ...code,
    type,
    digits: type === "steam" ? 5 : code.digits,
    period: type === "hotp" ? undefined : code.period,
    counter: type === "hotp" ? code.counter || 0 : undefined,
  });
}

/** Reads an `otpauth://` address or a `steam://` secret. */
export function parseAddress(address: string): OtpParameters | undefined {
  const [, secret] = /^steam:\/\/([\w=]+)$/i.exec(address) ?? [];
  return secret ? { type: "steam", issuer: "Steam", secret } : parseOtpauthUri(address);
}

/** Collects an authenticator's codes, and accounts for those that give no entry. */
export class Codes {
  readonly #entries: Draft[] = [];
  readonly #skipped: Skipped[] = [];

  /** `item` adds to what follows from the code, or overrides it. */
  add(code: OtpParameters, item: Item = {}): void {
    const { issuer, account, secret } = code;
    const draft = makeDraft({ title: issuer || account, username: account, totp: addressOf(code), ...item });
    if (secret) checkCount(this.#entries.push(draft));
    else this.skip(draft.title, "it has no secret");
  }

  skip(item: string, reason: string): void {
    checkCount(this.#skipped.push({ item, reason }));
  }

  contents(plaintext: boolean, warnings: string[] = []): Contents {
    return { plaintext, entries: this.#entries, skipped: this.#skipped, warnings };
  }
}
