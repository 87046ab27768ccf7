// The JSON of FreeOTP+.
import { malformed } from "../source/encrypted.ts";
import type { Contents, Input } from "../source/input.ts";
import { asList, asText, requireObjects } from "../source/json.ts";
import { Codes, settingsOf, toBase32 } from "./codes.ts";

/** Java's bytes are signed. */
function isByte(value: number): boolean {
  return Number.isInteger(value) && value >= -128 && value <= 255;
}

export function readFreeOtp({ json }: Input): Contents {
  const codes = new Codes();
  for (const [index, token] of requireObjects(json.tokens, "tokens").entries()) {
    const secret = asList(token.secret).map((byte) => Number(asText(byte) || Number.NaN));
    if (!secret.every(isByte))
      throw malformed("FreeOTP+ export", `the secret of token ${index + 1} is not a list of bytes`);
    codes.add({
      ...settingsOf({ ...token, algorithm: token.algo }),
      type: asText(token.type),
      secret: toBase32(Uint8Array.from(secret)),
      issuer: asText(token.issuerAlt || token.issuerExt || token.issuerInt),
      account: asText(token.labelAlt || token.label),
      // FreeOTP+ keeps the counter of the last code, and an address has that of the next.
      counter: Number(asText(token.counter) || -1) + 1,
    });
  }
  return codes.contents(true);
}
