// Kaspersky Password Manager's text: headings, and records of `Label: value` lines that end at `---`.
import type { Draft } from "../../vault/entry.ts";
import { isAddress } from "../csv/shapes.ts";
import { field, makeDraft } from "../items/draft.ts";
import { meaningsOf, wordsOf } from "../items/labels.ts";
import { fileLabelled, type Labelled, type OpenItem } from "../items/parts.ts";
import type { Format, Input } from "../source/input.ts";
import { checkCount } from "../source/limits.ts";

/** More lines than any record has before its last value. */
const LONGEST_OPENING = 8;

function labelled(line = ""): Labelled | undefined {
  const [, label, value = ""] = /^([^:：]{1,60})[:：] ?(.*)$/s.exec(line) ?? [];
  return label === undefined ? undefined : { label: label.trim(), value };
}

const isText = (label: string) =>
  meaningsOf(label).has("notes") || /^(te(x|ks)t[eo]?|testo|текст|テキスト|文本)$/i.test(label);
const isEnd = (line = "") => /^---\s*$/.test(line);

/** The labelled lines from `start` on, up to the one whose value may run over several lines. */
function opening(lines: string[], start: number): Labelled[] {
  const values: Labelled[] = [];
  for (let at = start; at < start + LONGEST_OPENING; at++) {
    const line = labelled(lines[at]);
    if (!line) break;
    const previous = values.at(-1);
    values.push(line);
    if (previous && (isText(line.label) || meaningsOf(previous.label).has("password"))) break;
  }
  return values;
}

/** Where the record after `from` starts, if one does. A note may have a line of dashes in it too. */
function nextRecord(lines: string[], from: number): number | undefined {
  let at = from;
  let hasHeading = false;
  // A heading stands alone, and a section may be empty.
  for (; at < lines.length && !labelled(lines[at]); at++) {
    if (at > from + 2 * LONGEST_OPENING) return undefined;
    if (!lines[at]?.trim()) continue;
    if (lines[at + 1]?.trim() || wordsOf(lines[at] ?? "").length > 4) return undefined;
    hasHeading = true;
  }
  const values = opening(lines, at);
  const isKnown = values.some(
    ({ label }, index) => (index === 1 && isText(label)) || meaningsOf(label).has("password"),
  );
  return values.length >= 2 && (isKnown || hasHeading) ? at : undefined;
}

function readRecord(lines: string[]): Draft {
  const [name, ...values] = opening(lines, 0);
  const item: OpenItem = { title: name?.value, urls: [], fields: [] };
  const password = values.findIndex(({ label }) => meaningsOf(label).has("password"));
  const last = values.at(-1);
  const hasText = last && (isText(last.label) || (password >= 0 && password < values.length - 1));
  const rest = lines.slice(values.length + 1);
  item.notes = (hasText ? [values.pop()?.value, ...rest] : rest).join("\n");
  if (password >= 1) {
    // The login stands above the password, in any language. Above it is the name that the user gave that account.
    const [login] = values.splice(password - 1, 2).slice(0, 1);
    item.username = login?.value;
    item.password = labelled(lines[password + 1])?.value;
    const hasUrl =
      values.length > 0 && (password >= 3 || /url/i.test(values[0]?.label ?? "") || isAddress(values[0]?.value));
    if (hasUrl) item.urls = [values.shift()?.value ?? ""];
    item.fields = values.map(({ label, value }) => field(label, value, "text"));
  } else if (hasText && values.length === 0) item.category = "note";
  else fileLabelled(item, values);
  return makeDraft(item);
}

const splitLines = (text: string) => text.split(/\r\n|\r|\n/);

export const kaspersky: Format<Input> = {
  detect({ head }) {
    const lines = splitLines(head);
    const start = nextRecord(lines, 0);
    if (start === undefined) return false;
    const labels = opening(lines, start).map(({ label }) => label);
    return !labels.some((label) => /[,;\t"{]/.test(label)) && ((start > 0 && labels.some(isText)) || lines.some(isEnd));
  },
  read({ text }) {
    // Where even the dashes have spaces after them, an editor has added those to every line.
    const added = /^---( +)\r?$/m.exec(text)?.[1] ?? "";
    const lines = splitLines(text).map((line) => (added && line.endsWith(added) ? line.slice(0, -added.length) : line));
    const lastLine = lines.findLastIndex((line) => line.trim() !== "");
    const entries: Draft[] = [];
    let start = nextRecord(lines, 0) ?? 0;
    for (let at = start; at <= lastLine + 1; at++) {
      if (at <= lastLine && !isEnd(lines[at])) continue;
      // Only the headings of empty sections can follow the last record.
      const isLast =
        at >= lastLine ||
        (lastLine - at < 8 &&
          lines
            .slice(at + 1, lastLine + 1)
            .every((line) => /^(Applications|Other Accounts|Notes|)$/i.test(line.trim())));
      const next = isLast ? lines.length : nextRecord(lines, at + 1);
      if (next === undefined) continue;
      checkCount(entries.push(readRecord(lines.slice(start, lines[at - 1] === "" ? at - 1 : at))));
      start = next;
      at = next;
    }
    return { plaintext: true, entries };
  },
};
