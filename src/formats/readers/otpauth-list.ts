import type { Draft } from "../../vault/entry.ts";
import { makeDraft, parseOtpauthUri } from "../items/draft.ts";
import type { Format, Input, Reader } from "../source/input.ts";
import { checkCount } from "../source/limits.ts";
import type { Skipped } from "../types.ts";

/** One URI a line, as most authenticator apps export. */
const readOtpauthList: Reader<Input> = ({ text }) => {
  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  let number = 0;
  for (const [line] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    number++;
    const uri = line.trim();
    if (uri === "" || /^(#|```)/.test(uri)) continue;
    checkCount(entries.length + skipped.length + 1);
    const code = parseOtpauthUri(uri);
    if (code) entries.push(makeDraft({ title: code.issuer || code.account, username: code.account, totp: uri }));
    else skipped.push({ item: `line ${number}`, reason: "it is not an otpauth:// address with a secret" });
  }
  return { plaintext: true, entries, skipped };
};

export const otpauthList: Format<Input> = {
  detect: ({ head }) => /^([^,;\t\r\n]*[\r\n]){0,8} *otpauth:\/\//i.test(head),
  read: readOtpauthList,
};
