import type { Format, Input } from "../source/input.ts";
import type { SourceFolder } from "../types.ts";

export const csv: Format<Input> = {
  detect: ({ head }) => !/^(<|[{[]\s*["{\]}])/.test(head),
  read: async (input, context) => (await import("../csv/read.ts")).readCsv(input, context),
};

/** Dashlane's and Safari's zip of CSV files. */
export const csvArchive: Format<SourceFolder> = {
  detect: ({ paths }) => paths.some((path) => /^([^/]+\/)?[^/]+\.csv$/i.test(path)),
  read: async (folder, context) => (await import("../csv/read-archive.ts")).readCsvArchive(folder, context),
};
