// Password Safe's records, as its database or its XML gives them, and the entries that they become.
import type { Draft } from "../../vault/entry.ts";
import { type Item, makeDraft, otpauthUri, withOldPasswords } from "../items/draft.ts";
import { listWarning } from "../report.ts";
import type { Contents } from "../source/input.ts";

export interface SafeRecord extends Item {
  /** What an alias or a shortcut would call this record. */
  keys: string[];
  /** Whether its password is just text, whatever it looks like. */
  isPlain?: boolean;
  oldPasswords: { password: string; time: unknown }[];
  /** Whether its codes count from another moment than 1970, or use a hash that the format has yet to define. */
  hasOddCode: boolean;
}

/** Dots nest groups. One that belongs to a name is escaped, or stands right before the dot that ends the name. */
export function folderOf(group: string): string {
  return group.replace(/\\\.|\.(?!\.)/g, (dot) => (dot === "." ? "/" : "."));
}

export function codeOf(secret: string, digits: string | number, period: string | number): string {
  return secret && (digits || period) ? otpauthUri({ secret, digits: digits || 6, period: period || 30 }) : secret;
}

/** `[[key]]` takes another record's password, and `[~key~]` all of that record but its place and name. */
export function contentsOf(records: SafeRecord[], plaintext: boolean): Contents {
  const byKey = new Map(records.flatMap((record) => record.keys.map((key) => [key, record] as const)));
  const baseOf = ({ password = "", isPlain }: SafeRecord) => {
    const [, alias, shortcut] = (!isPlain && /^\[\[(.+)\]\]$|^\[~(.+)~\]$/s.exec(password)) || [];
    const key = alias ?? shortcut;
    return key === undefined ? undefined : { base: byKey.get(key) ?? byKey.get(key.toLowerCase()), isShortcut: !alias };
  };
  const dangling: string[] = [];
  const odd: string[] = [];
  const entries = records.map((record): Draft => {
    const { base, isShortcut } = baseOf(record) ?? {};
    const { title, folder, username } = record;
    const item = !base
      ? record
      : isShortcut
        ? { ...base, title, folder, username: username || base.username, attachments: [], oldPasswords: [] }
        : { ...record, password: base.password, totp: record.totp || base.totp };
    const draft = makeDraft(withOldPasswords(item, item.oldPasswords));
    if (baseOf(item)) dangling.push(draft.title);
    if (item.totp && item.hasOddCode) odd.push(draft.title);
    return draft;
  });
  const warnings = [
    ...listWarning(
      "These passwords look like references to entries that the file lacks, and were kept as they are",
      dangling,
    ),
    ...listWarning(
      "The one-time codes of these entries have a start time or a hash that Coffer lacks, and will be wrong",
      odd,
    ),
  ];
  return { plaintext, entries, warnings };
}
