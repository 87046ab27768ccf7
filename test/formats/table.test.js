import { expect, test } from "vitest";
import { DIALECTS } from "../../src/formats/csv/dialects.ts";
import { FILE_FORMATS } from "../../src/formats/import-formats.ts";

test("the table of formats names each dialect of CSV, and no other", () => {
  const listed = Object.keys(FILE_FORMATS).filter((name) => FILE_FORMATS[name] === FILE_FORMATS.csv);
  expect(new Set(listed)).toEqual(new Set(["csv", ...DIALECTS.map(({ name }) => name)]));
});
