// Codes as links: `otpauth://` addresses, with what Ente Auth adds to them, and Google Authenticator's transfers.
import { CofferError } from "../../vault/errors.ts";
import { IN_TRASH } from "../report.ts";
import type { Contents } from "../source/input.ts";
import { asList, asObject, asText, parseIfJson } from "../source/json.ts";
import type { Skipped } from "../types.ts";
import { addressOf, Codes, parseAddress, typeOf } from "./codes.ts";
import { missingBatches, readTransfer, type Transfer } from "./google-transfer.ts";

export interface Link {
  text: string;
  /** Where it stands, such as "line 3". */
  place: string;
}

function addAddress(codes: Codes, { text, place }: Link): void {
  // Ente Auth keeps its own data in the address, and spells some settings in ways that no other app reads.
  const address = text
    .replace(/(?<=[?&])(codeDisplay=[^&]*|(algorithm|digits|period|counter)=null\b)&?/g, "")
    .replace(/&$/, "")
    .replace(/(?<=[?&]algorithm=)Algorithm\./i, "");
  const code = parseAddress(address);
  const [, written = ""] = /[?&](codeDisplay=[^&]*)/.exec(text) ?? [];
  const display = asObject(parseIfJson(new URLSearchParams(written).get("codeDisplay") ?? ""));
  if (!code) codes.skip(place, "it is not an otpauth:// address with a secret");
  else if (display.trashed === true) codes.skip(code.issuer || code.account || place, IN_TRASH);
  else {
    codes.add(code, {
      totp: typeOf(code) === code.type ? address : addressOf(code),
      notes: asText(display.note),
      tags: asList(display.tags).map(asText),
      favourite: display.pinned === true,
    });
  }
}

/** `unread` is what the caller could make no link of. */
export function readLinks(links: Iterable<Link>, unread: Skipped[] = []): Contents {
  const codes = new Codes();
  const transfers = new Map<string, Transfer>();
  for (const { item, reason } of unread) codes.skip(item, reason);
  for (const link of links) {
    if (!/^otpauth-migration:/i.test(link.text)) addAddress(codes, link);
    else if (transfers.has(link.text)) codes.skip(link.place, "it repeats an earlier transfer code");
    else {
      const transfer = readTransfer(link.text);
      if (!transfer) {
        const hint = "copy the whole link onto one line, or import a picture of the QR code";
        throw new CofferError("invalid", `the Google Authenticator link in ${link.place} is damaged or cut short`, {
          hint,
        });
      }
      transfers.set(link.text, transfer);
      for (const { name, code } of transfer.accounts) {
        if (code) codes.add(code);
        else codes.skip(name || link.place, "it has no secret, or a setting that Coffer does not know");
      }
    }
  }
  const format = transfers.size > 0 ? "google-authenticator" : "otpauth-list";
  return { ...codes.contents(true, missingBatches([...transfers.values()])), format };
}

/** One link a line. Scanners put "QR-Code:" before it, and Ente Auth's first exports put commas between. */
export function* linksOf(text: string): Generator<Link> {
  let number = 0;
  for (const [written] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    const place = `line ${++number}`;
    const line = written.trim().replace(/^QR-Code:/, "");
    if (line === "" || /^(#|```)/.test(line)) continue;
    for (const link of line.split(/,(?=otpauth:\/\/)/)) yield { text: link, place };
  }
}
