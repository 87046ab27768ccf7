// What the terminal and the app need in order to let the user change what a column becomes.
import type { Answer, ColumnReport } from "./types.ts";

/** What a column can become, as `--columns` spells it, and in the user's words. */
export const COLUMN_ROLES = {
  title: "title",
  username: "user name",
  password: "password",
  url: "address",
  notes: "notes",
  totp: "one-time secret",
  folder: "folder",
  tags: "tags",
  category: "category",
  favourite: "favourite mark",
  archived: "archived mark",
  trashed: "trash mark",
  created: "time of creation",
  updated: "time of last change",
  expires: "expiry date",
  field: "a field of its own",
  skip: "left out",
};

export function roleLabel(becomes: string): string {
  return Object.entries(COLUMN_ROLES).find(([role]) => role === becomes)?.[1] ?? "several values, unpacked";
}

/** The options under which column `number` becomes `role`. The column that had that part gives it up. */
export function withColumn<Options extends Answer>(
  options: Options,
  columns: ColumnReport[],
  number: number,
  role: string,
): Options {
  // Without a header nothing would find the other columns again.
  const isHeaderless = columns.every(({ name }) => name === "");
  const isShared = role === "field" || role === "skip";
  const kept = columns.filter(
    (column) =>
      (column.chosen || isHeaderless) &&
      column.number !== number &&
      column.becomes !== "unpacked" &&
      (isShared || column.becomes !== role),
  );
  const lists: Record<string, string> = {};
  for (const column of [...kept, { number, becomes: role }]) {
    lists[column.becomes] = [lists[column.becomes], column.number].filter(Boolean).join("+");
  }
  return { ...options, columns: lists, assume: isHeaderless ? { ...options.assume, header: "no" } : options.assume };
}
