// KeePass's CSV files leave field references as they are. One that the file can answer stands for that value.
import type { Part } from "../items/parts.ts";
import { hasPlaceholder, hasReference, References } from "../keepass/references.ts";
import type { Dialect, Table } from "./dialect.ts";
import { changeCell } from "./rows.ts";

const STRINGS: [Part, string][] = [
  ["title", "Title"],
  ["username", "UserName"],
  ["password", "Password"],
  ["url", "URL"],
  ["notes", "Notes"],
];

export function resolveReferences({ rows, keys, parts, findings }: Table, dialect: Dialect): void {
  // Outside KeePass's own files, {USERNAME} is as likely to be part of a password.
  const isWanted = dialect.references ? hasPlaceholder : ["csv", "passbolt-csv"].includes(dialect.name) && hasReference;
  if (!isWanted || !rows.some(({ cells }) => cells.some((cell) => cell.includes("{") && isWanted(cell)))) return;

  const id = keys.findIndex((key) => key === "uuid" || key === "id");
  const columns = STRINGS.flatMap(([part, key]) => parts[part]?.slice(0, 1).map((index) => ({ key, index })) ?? []);
  const entries = rows.map((row) => ({
    row,
    uuid: (row.cells[id] ?? "").replaceAll("-", "").toLowerCase(),
    strings: new Map(
      columns.map(({ key, index }) => [key, { value: row.cells[index] ?? "", concealed: key === "Password" }]),
    ),
  }));
  const references = new References(entries);
  for (const entry of entries) {
    const changed = columns.filter(({ key, index }) => {
      const cell = entry.row.cells[index] ?? "";
      const found = isWanted(cell) ? references.resolve(entry, key) : undefined;
      // A password must not come to stand in a field that is shown openly.
      if (!found || found.value === cell || (found.concealed && key !== "Password")) return false;
      changeCell(entry.row, index, found.value);
      return true;
    });
    if (changed.length > 0)
      findings.list("Field references were replaced by what they stand for in", `line ${entry.row.line}`);
  }
}
