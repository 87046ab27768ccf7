// Dashlane and Safari export a zip with a file for each kind of item.
import type { Draft } from "../../vault/entry.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import { makeDraft } from "../items/draft.ts";
import { otherFields } from "../items/known-fields.ts";
import { type Contents, Input, type Reader } from "../source/input.ts";
import { asObjects, asText } from "../source/json.ts";
import type { ImportContext, Imported, Question, SourceFolder } from "../types.ts";
import { readCsv } from "./read.ts";

function safariCards({ json }: Input): Draft[] {
  return asObjects(json.payment_cards).map((card) =>
    makeDraft({
      title: asText(card.card_name) || "Card",
      category: "card",
      fields: otherFields(card, ["card_name", "card_last_used_time_usec"]),
    }),
  );
}

async function readMember(input: Input, context: ImportContext): Promise<Contents | undefined> {
  if (/\.csv$/i.test(input.name)) return input.head === "" ? undefined : readCsv(input, context);
  // Safari translates the names of its files.
  return input.head.includes('"payment_cards"') ? { plaintext: true, entries: safariCards(input) } : undefined;
}

export const readCsvArchive: Reader<SourceFolder> = async (folder, context) => {
  const whole: Imported = {
    format: "",
    plaintext: true,
    entries: [],
    skipped: [...(folder.unread ?? [])],
    warnings: [],
  };
  const questions: Question[] = [];
  for (const name of folder.paths) {
    const input = /\.(csv|json)$/i.test(name)
      ? new Input({ name, bytes: folder.read(name) }, context.encoding)
      : undefined;
    const part =
      input &&
      (await readMember(input, context).catch((error) => {
        throw hasCode(error, "invalid", "limit")
          ? new CofferError(error.code, `${name}: ${error.message}`, error.details)
          : error;
      }));
    if (!input || !part) {
      whole.skipped.push({ item: name, reason: "it is not a list of passwords, notes or cards" });
      continue;
    }
    whole.format ||= part.format ?? "";
    whole.entries = whole.entries.concat(part.entries);
    for (const { item, reason } of part.skipped ?? []) whole.skipped.push({ item: `${name}: ${item}`, reason });
    for (const { text, choices } of part.questions ?? []) questions.push({ text: `${name}: ${text}`, choices });
    whole.warnings.push(
      ...(part.warnings ?? []).map((warning) => `${name}: ${warning}`),
      ...input.encodingWarnings(part.entries),
    );
  }
  return { ...whole, questions, format: whole.format || "csv" };
};
