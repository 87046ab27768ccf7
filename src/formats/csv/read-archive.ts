// Dashlane and Safari export a zip with a file for each kind of item.
import type { Draft } from "../../vault/entry.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import { makeDraft } from "../items/draft.ts";
import { otherFields } from "../items/known-fields.ts";
import { type Contents, Input, type Reader } from "../source/input.ts";
import { asObjects, asText } from "../source/json.ts";
import type { ColumnReport, ImportContext, Imported, Question, SourceFolder } from "../types.ts";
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

const isBesideLogins = ({ format, columns = [] }: Contents) =>
  format === "dashlane-csv" && !columns.some(({ becomes, chosen }) => becomes === "password" || chosen);

/** The user's choice of columns is about the logins, and not about the product's tables of notes or cards beside them. */
async function readTable(input: Input, context: ImportContext): Promise<Contents> {
  const unaided = async () => readCsv(input, { ...context, columns: undefined });
  const known = context.columns && (await unaided().catch(() => undefined));
  return known && isBesideLogins(known) ? known : readCsv(input, context);
}

async function readMember(input: Input, context: ImportContext): Promise<Contents | undefined> {
  if (/\.csv$/i.test(input.name)) return input.head === "" ? undefined : readTable(input, context);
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
  const tables = new Map<string, ColumnReport[]>();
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
    if (part.columns && !isBesideLogins(part))
      tables.set(part.columns.map(({ name }) => name).join("\n"), part.columns);
    whole.format ||= part.format ?? "";
    whole.entries = whole.entries.concat(part.entries);
    for (const { item, reason } of part.skipped ?? []) whole.skipped.push({ item: `${name}: ${item}`, reason });
    for (const { text, choices } of part.questions ?? []) questions.push({ text: `${name}: ${text}`, choices });
    whole.warnings.push(
      ...(part.warnings ?? []).map((warning) => `${name}: ${warning}`),
      ...input.encodingWarnings(part.entries),
    );
  }
  // A column is chosen by its number, which means one thing only where the tables have one header.
  const columns = tables.size === 1 ? [...tables.values()][0] : undefined;
  return { ...whole, questions, columns, format: whole.format || "csv" };
};
