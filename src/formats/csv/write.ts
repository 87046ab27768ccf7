import { concat, utf8 } from "../../crypto/bytes.ts";
import { type Draft, defaultFieldType, type ExportedEntry } from "../../vault/entry.ts";
import { losses, someEntries } from "../report.ts";
import type { Exporter } from "../types.ts";
import { mainFields } from "../writers/main-fields.ts";
import { protectCell, wouldRunAsFormula } from "./packed-cells.ts";

function line(cells: string[]): Uint8Array {
  const quoted = cells.map((cell) => (/[",;|\t\r\n]|^\s|\s$/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell));
  return utf8(`${quoted.join(",")}\r\n`);
}

function browserCells(entry: Draft): string[] {
  const { url, username, password, notes } = mainFields(entry, ["url", "username", "password", "notes"]).values;
  return [entry.title, url ?? "", username ?? "", password ?? "", notes ?? ""];
}

/** Chrome's layout, which every browser and manager reads. Values are written exactly as they are. */
export const writeBrowserCsv: Exporter = (entries) => {
  const others = (entry: Draft) => mainFields(entry, ["url", "username", "password", "notes"]).others;
  const warnings = losses(
    entries,
    [
      "attachments",
      "history",
      "folders",
      "tags",
      "categories",
      "icons",
      "expiry dates",
      "favourite marks",
      "archived marks",
    ],
    {
      "one-time secrets": (entry) => others(entry).some(({ type }) => type === "totp"),
      "other fields than address, user name, password and notes": (entry) =>
        others(entry).some(({ type }) => type !== "totp"),
    },
  );
  const formulas = entries.filter((entry) => browserCells(entry).some(wouldRunAsFormula));
  if (formulas.length > 0) {
    warnings.push(
      `Do not open this file in a spreadsheet, which would run a cell as a formula (${someEntries(formulas)}). The csv format is safe there.`,
    );
  }
  const header = line(["name", "url", "username", "password", "note"]);
  return { bytes: concat([header, ...entries.map((entry) => line(browserCells(entry)))]), warnings };
};

const OWN_COLUMNS = ["username", "password", "url", "totp", "notes"];

function spreadsheetCells(entry: ExportedEntry): string[] {
  // A column says nothing of a field's type or spelling, so it takes only a field that has the usual ones.
  const own = OWN_COLUMNS.map((column) => entry.fields.find(({ name }) => name === column)).map((found) =>
    found?.value && found.type === defaultFieldType(found.name) ? found : undefined,
  );
  const others = entry.fields
    .filter((field) => !own.includes(field))
    .map(({ name, type, value }) => ({ name, type, value }));
  const plainTags = entry.tags.every((tag) => !/[,;]|^[\s[{]|\s$/.test(tag));
  return [
    entry.folder,
    entry.title,
    ...own.map((found) => found?.value ?? ""),
    plainTags ? entry.tags.join(", ") : JSON.stringify(entry.tags),
    entry.category ?? "",
    entry.favourite ? "yes" : "",
    entry.archived ? "yes" : "",
    entry.expires ?? "",
    entry.created,
    entry.updated,
    others.length > 0 ? JSON.stringify(others) : "",
  ].map(protectCell);
}

/** For spreadsheets, where every cell stays text. The `coffer-csv` dialect reads it back. */
export const writeSpreadsheetCsv: Exporter = (entries) => {
  const labels = ["tags", "category", "favourite", "archived", "expires", "created", "updated"];
  const header = line(["folder", "title", ...OWN_COLUMNS, ...labels, "other fields"]);
  return {
    // Without a byte-order mark, Excel reads the file in the system's code page.
    bytes: concat([utf8("\ufeff"), header, ...entries.map((entry) => line(spreadsheetCells(entry)))]),
    warnings: losses(entries, ["attachments", "history", "icons"]),
  };
};
