// Native messaging: a length of four bytes in the machine's own order, then that much JSON.
import { endianness } from "node:os";
import { CofferError } from "../vault/errors.ts";
import { MIB } from "../vault/limits.ts";

/** Browsers end a host that sends more. No request needs more either. */
const LONGEST = MIB;
const IS_LITTLE = endianness() === "LE";

function parse(bytes: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    // The parser's own message would quote the input.
    return new CofferError("invalid", "the message is not JSON");
  }
}

/** Each message, or a `CofferError` in its place. One that is too long is passed over without being kept. */
export async function* readMessages(input: AsyncIterable<Buffer>): AsyncGenerator<unknown> {
  let pending = Buffer.alloc(0);
  let toSkip = 0;
  for await (const chunk of input) {
    pending = Buffer.concat([pending, chunk]);
    for (;;) {
      const skipped = Math.min(toSkip, pending.length);
      [pending, toSkip] = [pending.subarray(skipped), toSkip - skipped];
      if (pending.length < 4) break;
      const end = 4 + (IS_LITTLE ? pending.readUInt32LE() : pending.readUInt32BE());
      if (end - 4 <= LONGEST && end > pending.length) break;
      toSkip = end;
      yield end - 4 > LONGEST ? new CofferError("limit", "the message is too long") : parse(pending.subarray(4, end));
    }
  }
}

export function frame(message: object): Buffer {
  const json = Buffer.from(JSON.stringify(message));
  if (json.length > LONGEST) throw new CofferError("limit", "the answer is too long for the browser");
  return Buffer.concat([Buffer.from(Uint32Array.of(json.length).buffer), json]);
}
