import { CofferError } from "../../vault/errors.ts";
import { field } from "../items/draft.ts";
import { child, children, isTrue, parseXml, textOf, type XmlElement } from "../keepass/xml.ts";
import type { Contents, Input } from "../source/input.ts";
import { checkCount } from "../source/limits.ts";
import { decodeText } from "../source/text.ts";
import type { ImportContext } from "../types.ts";
import { codeOf, contentsOf, folderOf, type SafeRecord } from "./records.ts";

/** What is read by name, and settings of Password Safe's own. Any other element becomes a field. */
const KNOWN =
  /^(group|title|username|password|url|notes|uuid|email|twofactorkey|totp\w+|\w+timex?|xtime_interval|pwhistory|autotype|(shift)?dca|protected|symbols|kbshortcut|PasswordPolicy\w*)$/;

/** Since version 3.26 a time is one element. Before, it had a date and a time in it. */
function timeOf(parent: XmlElement, name: string): string {
  const older = child(parent, name);
  return textOf(parent, `${name}x`) || (older ? `${textOf(older, "date")}T${textOf(older, "time")}` : "");
}

function recordOf(entry: XmlElement): SafeRecord {
  const text = (name: string) => textOf(entry, name);
  const lineBreak = entry.parent?.attributes.delimiter;
  const old = children(child(child(entry, "pwhistory"), "history_entries"), "history_entry");
  const others = entry.children.filter(({ name }) => !KNOWN.test(name));
  const leaves = (element: XmlElement): XmlElement[] =>
    element.children.length > 0 ? element.children.flatMap(leaves) : [element];
  return {
    keys: [`${text("group")}:${text("title")}:${text("username")}`, text("uuid").toLowerCase()],
    isPlain: isTrue(entry.attributes.normal),
    title: text("title"),
    folder: folderOf(text("group")),
    username: text("username"),
    password: text("password"),
    urls: [text("url")],
    notes: lineBreak ? text("notes").replaceAll(lineBreak, "\n") : text("notes"),
    totp: codeOf(text("twofactorkey"), text("totplength"), text("totptimestep")),
    hasOddCode: Number(text("totpconfig")) > 0 || !/^(0?$|1970-01-01|1969-12-31)/.test(text("totpstarttime")),
    fields: [
      field("email", text("email"), "email"),
      ...others.flatMap(leaves).map((other) => field(other.name, other.text)),
    ],
    created: timeOf(entry, "ctime"),
    updated: timeOf(entry, "rmtime") || timeOf(entry, "pmtime"),
    expires: timeOf(entry, "xtime") || timeOf(entry, "ltime"),
    oldPasswords: old.map((one) => ({ password: textOf(one, "oldpassword"), time: timeOf(one, "changed") })),
  };
}

export function readXml({ bytes, head }: Input, { encoding }: ImportContext): Contents {
  const { text } = decodeText(bytes, encoding ?? /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(head)?.[1] ?? "utf-8");
  const records: SafeRecord[] = [];
  const root = parseXml([text.trimStart()], (element) => {
    if (element.name !== "entry") return false;
    checkCount(records.push(recordOf(element)));
    return true;
  });
  if (root.name !== "passwordsafe") throw new CofferError("invalid", "the XML is not an export of Password Safe");
  return contentsOf(records, true);
}
