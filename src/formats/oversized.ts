// One entry past a limit need not fail a whole import.
import { utf8 } from "../crypto/bytes.ts";
import { checkField, checkName, checkPath } from "../vault/entries/validate.ts";
import type { Draft, FieldContent } from "../vault/entry.ts";
import { CofferError, hasCode } from "../vault/errors.ts";
import { checkSize, LIMITS } from "../vault/limits.ts";
import { unanswered } from "./questions.ts";
import { listWarning, pathOf, some } from "./report.ts";
import type { Skipped } from "./types.ts";

function isLongNote({ name, type, value }: FieldContent): boolean {
  // No character takes more than three bytes, so a short text needs no measuring.
  if (value.length * 3 <= LIMITS.fieldValue) return false;
  return (name === "notes" || type === "multiline" || type === "html") && utf8(value).length > LIMITS.fieldValue;
}

function attachLongNotes(draft: Draft): Draft {
  const attachments = [...(draft.attachments ?? [])];
  for (const { name, type, value } of draft.fields.filter(isLongNote)) {
    const fileName = (copy: number) => `${name}${copy > 1 ? ` ${copy}` : ""}.${type === "html" ? "html" : "txt"}`;
    let copy = 1;
    while (attachments.some((other) => other.name === fileName(copy))) copy++;
    attachments.push({ name: fileName(copy), bytes: utf8(value) });
  }
  const fields = draft.fields.filter((field) => !isLongNote(field));
  return { ...draft, fields, attachments, history: draft.history?.map(attachLongNotes) };
}

function hasLongNote({ fields, history }: Draft): boolean {
  return fields.some(isLongNote) || history?.some(hasLongNote) === true;
}

function checkLimits(draft: Draft): void {
  const { folder = "", title, fields, tags = [], attachments = [], history = [], category, icon } = draft;
  checkPath(folder, title);
  for (const field of fields) checkField(field);
  for (const tag of tags) checkName("a tag", tag);
  if (category) checkName("the category", category);
  if (icon) checkName("the icon", icon);
  for (const { name, bytes } of attachments) {
    checkSize(`the attachment "${checkName("an attachment's name", name)}"`, bytes.length, LIMITS.attachment);
  }
  for (const version of history) checkLimits(version);
}

function limitPassedBy(draft: Draft): string | undefined {
  try {
    checkLimits(draft);
    return undefined;
  } catch (error) {
    if (!hasCode(error, "limit", "invalid")) throw error;
    // The vault refuses what is invalid, and says which item it was.
    return error.code === "limit" ? error.message : undefined;
  }
}

/** Turns long notes into attachments. Any other entry past a limit stops the import, unless it may be skipped. */
export function fitToLimits(
  drafts: Draft[],
  maySkip: boolean,
): { drafts: Draft[]; skipped: Skipped[]; warnings: string[] } {
  const kept: Draft[] = [];
  const skipped: Skipped[] = [];
  const attached: string[] = [];
  for (const [index, given] of drafts.entries()) {
    const draft = hasLongNote(given) ? attachLongNotes(given) : given;
    const reason = limitPassedBy(draft);
    if (reason) skipped.push({ item: `item ${index + 1} ("${pathOf(draft).slice(0, 80)}")`, reason });
    else kept.push(draft);
    if (!reason && draft !== given) attached.push(pathOf(draft));
  }
  if (skipped.length > 0 && (!maySkip || kept.length === 0)) {
    const text = some(skipped.map(({ item, reason }) => `${item}: ${reason}`));
    if (kept.length === 0) throw new CofferError("limit", text);
    const label = `import the other ${kept.length === 1 ? "entry" : `${kept.length.toLocaleString("en")} entries`}`;
    throw unanswered({ text, choices: [{ label, options: { skipOversized: true } }] }, "limit");
  }
  return {
    drafts: kept,
    skipped,
    warnings: listWarning("A note too long for a field became an attachment of", attached),
  };
}
