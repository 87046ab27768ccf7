// One row as an item, by the roles of its columns. What no part takes becomes a field.
import { KINDS, kindOf } from "../../kinds/kinds.ts";
import { field } from "../items/draft.ts";
import { categoryOf, knownType } from "../items/known-fields.ts";
import { truthOf } from "../items/labels.ts";
import { categoryBy, type OpenItem, type Part } from "../items/parts.ts";
import type { Column } from "./columns.ts";
import { dateReaders, TIMES } from "./dates.ts";
import type { Dialect, NamedRow, Table } from "./dialect.ts";
import { splitTags } from "./packed-cells.ts";
import { isAddress } from "./shapes.ts";

const FLAGS = ["favourite", "archived", "trashed"] as const;

/** The column that gives `part` its value in this row: the first of its rivals that is filled. */
export function sourceOf({ parts }: Table, part: Part, cells: string[]): number {
  for (const index of parts[part] ?? []) if (cells[index]) return index;
  return -1;
}

function addressLines(cell: string): string[] {
  const lines = cell.includes("\n") ? cell.split(/\r?\n/).filter(Boolean) : [];
  return lines.length > 0 && lines.every(isAddress) ? lines : [cell];
}

export function rowReader(table: Table, columns: Column[], dialect: Dialect): (cells: string[]) => NamedRow {
  const { keys, parts } = table;
  const dates = dateReaders(table);
  // A column that the user has given a role is no longer the dialect's to unpack.
  const indexes = new Map(
    columns
      .filter(({ isChosen, index }) => !isChosen || !dialect.special?.includes(keys[index] ?? ""))
      .map(({ index }) => [keys[index], index] as const)
      .reverse(),
  );
  const asFields = columns
    .filter(({ role }) => role === "field" || (role !== "skip" && role !== "unpacked" && parts[role]?.length !== 1))
    .map(({ index, name, role }) => ({
      index,
      name: name || `column ${index + 1}`,
      type: role === "url" ? role : knownType(name),
    }));

  return (cells) => {
    const used: number[] = [];
    const take = (part: Part) => {
      const index = sourceOf(table, part, cells);
      if (index < 0) return "";
      used.push(index);
      return cells[index] ?? "";
    };
    const [category, tags] = [take("category"), take("tags")];
    const item: OpenItem = {
      title: take("title"),
      folder: take("folder"),
      password: take("password"),
      urls: addressLines(take("url")),
      notes: take("notes"),
      totp: take("totp"),
      tags: tags ? splitTags(tags) : undefined,
      category: category && dialect.name !== "csv" ? categoryOf(category) : category,
      fields: [],
    };
    // Without a password or a site, an email address is a detail of a person and not a way to sign in.
    const isLogin = item.password || item.urls[0] || cells[parts.username?.[0] ?? -1];
    item.username = isLogin ? take("username") : "";

    const keepAsText = (part: Part, value: string) =>
      item.fields.push(field(columns[sourceOf(table, part, cells)]?.name || part, value, "text"));
    for (const flag of FLAGS) {
      const value = take(flag);
      const truth = value ? truthOf(value) : false;
      if (truth === undefined) keepAsText(flag, value);
      else if (truth && flag !== "trashed") item[flag] = true;
    }
    for (const time of TIMES) {
      const value = take(time);
      if (!value) continue;
      // The expiry of a card or a passport is one of its details.
      const isDetail =
        time === "expires" &&
        !dialect.restore &&
        item.category &&
        (dialect.flexible ? kindOf(item.category) === KINDS.card : kindOf(item.category) !== KINDS.login);
      item[time] = isDetail ? undefined : dates.get(sourceOf(table, time, cells))?.(value);
      if (!item[time]) keepAsText(time, value);
    }
    for (const { index, name, type } of asFields) {
      if (index >= cells.length) break;
      const value = cells[index];
      if (value && !used.includes(index)) item.fields.push(field(name, value, type));
    }
    if (dialect.name === "csv" && !item.category && !item.username && !item.urls[0] && item.fields.length > 0) {
      item.category = categoryBy(item.fields.map(({ name }) => name));
    }
    return { item, cells, cell: (key) => cells[indexes.get(key) ?? -1] ?? "" };
  };
}
