// Keeper and old versions of Dashlane write no header. They are told apart by where their addresses stand.
import { field } from "../items/draft.ts";
import { knownField } from "../items/known-fields.ts";
import type { NamedRow } from "./dialect.ts";
import type { Row } from "./rows.ts";
import { commonShape, isAddress, sampleColumns } from "./shapes.ts";

/** Whether nearly all rows have `width` cells, with an address or nothing in one of them. */
function hasAddressesAt(rows: Row[], index: number, width: number): boolean {
  const filled = rows.filter(({ cells }) => cells[index]);
  const addresses = filled.filter(({ cells }) => isAddress(cells[index]));
  // A first row with other text there is a header that nobody recognised.
  if (filled[0] === rows[0] && addresses[0] !== rows[0]) return false;
  const wide = rows.filter(({ cells }) => cells.length >= width);
  return wide.length > rows.length / 2 && addresses.length >= filled.length * 0.7;
}

/** Both products put the user name third and the password fourth. A list of somebody's own may have them elsewhere. */
function hasPasswordsThird(rows: Row[]): boolean {
  const samples = sampleColumns(rows, 4);
  const [, second, third, fourth] = samples.map(commonShape);
  // A user name such as Ann1977 has the shape of a password too.
  if (third !== "passwords" || samples[2]?.some((cell) => /^[\p{L}._]+-?\d*\p{L}?$/u.test(cell))) return false;
  return second === "email addresses" || fourth === "email addresses" || (fourth !== "passwords" && rows.length > 1);
}

export function looksLikeKeeper(rows: Row[]): boolean {
  if (hasPasswordsThird(rows)) return false;
  const withScheme = rows.some(({ cells }) => cells[0] && cells[1]?.includes("://"));
  return rows.some(({ cells }) => isAddress(cells[4]))
    ? hasAddressesAt(rows, 4, 6)
    : hasAddressesAt(rows, 4, 7) && !withScheme;
}

/** After the notes comes the shared folder, except in older files, and then any number of names and values. */
export function readKeeperRest({ item, cells }: NamedRow): void {
  item.folder = item.folder?.replaceAll("\\", "/");
  const isOlder = Boolean(cells[6]) && cells.length % 2 === 0 && cells.findLastIndex(Boolean) % 2 === 1;
  if (!isOlder) item.fields.push(knownField("shared folder", cells[6] ?? ""));
  for (let at = isOlder ? 6 : 7; at < cells.length; at += 2) {
    const [name = "", value] = cells.slice(at, at + 2);
    // A last cell without a partner may as well be a value.
    if (value === undefined) item.fields.push(field("", name));
    else if (!/^(TFC:Keeper$|\$oneTimeCode)/.test(name)) item.fields.push(knownField(name, value));
    else if (item.totp) item.fields.push(field(name, value, "totp"));
    else item.totp = value;
  }
}

export function looksLikeOldDashlane(rows: Row[]): boolean {
  // A longer row has a second user name in the fourth place.
  if (hasPasswordsThird(rows.filter(({ cells }) => cells.length <= 5))) return false;
  return hasAddressesAt(rows, 1, 5) && rows.some(({ cells }) => isAddress(cells[1]));
}

/** A login is a title, an address, one to three user names, a password and a note. Other rows are cards and so on. */
export function readOldDashlane(row: NamedRow): void {
  const { item, cells } = row;
  const [, url = "", ...rest] = cells;
  let others = cells.slice(1);
  if (cells.length >= 4 && (cells.length <= 5 || (cells.length <= 7 && (url === "" || isAddress(url))))) {
    const last = rest.findLastIndex(Boolean);
    // A longer row has a second user name, or a cell too many at its end.
    const unclear = rest.length > 3 && last >= 2;
    const endsInNote = last === rest.length - 1 || (last === 2 && /\s/.test(rest[last] ?? ""));
    const password = Math.max(1, endsInNote ? last - 1 : last);
    if (unclear) row.doubt = "Check the passwords of these rows, whose cells can be read in two ways";
    item.urls = [url];
    [item.password, item.notes] = rest.slice(password);
    [item.username, ...others] = rest.slice(0, password).filter(Boolean);
  }
  for (const value of others) item.fields.push(field(`field ${item.fields.length + 1}`, value));
}
