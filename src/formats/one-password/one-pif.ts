// 1PIF: one JSON object a line, with a line of asterisks after each.
import type { Draft } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { groupBy } from "../../vault/grouping.ts";
import { type FolderNode, placeOf } from "../items/folder-tree.ts";
import { IN_TRASH } from "../report.ts";
import type { Contents } from "../source/input.ts";
import { asObject, asObjects, asText, type JsonObject, parseJson } from "../source/json.ts";
import { checkCount } from "../source/limits.ts";
import { Members } from "../source/members.ts";
import type { Skipped } from "../types.ts";
import { olderDraft } from "./items.ts";

/** By the last word of `typeName`. The newest kinds have their number there already. */
const CATEGORIES = new Map(
  Object.entries({
    WebForm: "001",
    CreditCard: "002",
    SecureNote: "003",
    Identity: "004",
    Password: "005",
    License: "100",
    BankAccountUS: "101",
    Database: "102",
    MySQLConnection: "102",
    DriversLicense: "103",
    HuntingLicense: "104",
    Membership: "105",
    Passport: "106",
    RewardProgram: "107",
    SsnUS: "108",
    Router: "109",
    UnixServer: "110",
    FTP: "110",
    Email: "111",
  }),
);

function parseItems(text: string): JsonObject[] {
  const pieces = text.split(/^[ \t]*\*\*\*[\da-f-]{36}\*\*\*/im).filter((piece) => piece.trim() !== "");
  checkCount(pieces.length);
  return pieces.map((piece, index) => {
    const item = asObject(parseJson(piece.trim(), `item ${index + 1} of the file`));
    if (typeof item.typeName === "string") return item;
    throw new CofferError("invalid", `item ${index + 1} of the file has no typeName`);
  });
}

/** `members` are the files beside the data, where each item's attachments are in a folder named by its id. */
export function readOnePif(text: string, members = new Members()): Contents {
  const items = parseItems(text);
  if (items.some((item) => "encrypted" in item && !("secureContents" in item))) {
    const hint = 'export again from 1Password as "1Password Interchange Format (.1pif)" without encryption, or as 1PUX';
    throw new CofferError("invalid", "the items of this 1PIF file are encrypted under the vault's own key", { hint });
  }
  const folders = new Map<unknown, FolderNode>(
    items
      .filter(({ typeName }) => typeName === "system.folder.Regular")
      .map(({ uuid, title, folderUuid }) => [asText(uuid), { name: asText(title), parent: folderUuid }]),
  );
  const files = groupBy(members.paths, (path) => /^attachments\/([^/]+)\//.exec(path)?.[1] ?? "");
  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  for (const item of items) {
    const [typeName = "", title = ""] = [item.typeName, item.title].map(asText);
    if (typeName.startsWith("system.")) continue;
    if (item.trashed) {
      skipped.push({ item: title, reason: IN_TRASH });
      continue;
    }
    const [open, details] = [asObject(item.openContents), asObject(item.secureContents)];
    const kind = typeName.replace(/\.v\d+$/, "").replace(/.*\./, "");
    const attachments = (files.get(asText(item.uuid)) ?? []).flatMap((path) =>
      members.attach(path, path.slice(path.lastIndexOf("/") + 1), title),
    );
    entries.push(
      olderDraft({
        title,
        folder: placeOf(folders, item.folderUuid).path,
        category: CATEGORIES.get(kind) ?? kind,
        urls: [item.location, ...asObjects(details.URLs).map(({ url }) => url)],
        tags: open.tags ?? item.tags,
        favourite: open.faveIndex ?? item.faveIndex,
        created: item.createdAt,
        updated: item.updatedAt,
        details,
        attachments,
      }),
    );
  }
  return { plaintext: true, entries, skipped: skipped.concat(members.report(/(^|\/)\./)) };
}
