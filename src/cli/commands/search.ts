import type { Query } from "../../vault/types.ts";
import { command } from "../command.ts";
import { LISTING_OPTIONS, listEntries, printEntries } from "../entries/listing.ts";
import { usageError } from "../parse.ts";

export default command({
  summary: "Find entries",
  description:
    "Looks in titles, folders, user names, addresses and tags, ignoring case and accents. Every word must occur. Finding nothing is not an error.",
  args: { text: { optional: true, repeat: true, help: "the words to look for; optional beside a filter" } },
  options: {
    regex: { help: "take TEXT as a regular expression" },
    matchCase: { help: "let case and accents count" },
    notes: { help: "look in notes too" },
    fields: { help: "look in notes and in other fields' names and unconcealed values too" },
    concealed: { help: "look in passwords and other concealed values too" },
    folder: { value: "FOLDER", completes: "folder", help: "only entries in this folder" },
    ...LISTING_OPTIONS,
  },
  examples: [
    ["coffer search bank", "find by any part of a name or address"],
    ["coffer search --notes licence", "look in notes too"],
    ["coffer search --regex '^work/.*\\.org$'", "use a regular expression"],
    ["coffer search --tag ops db", "search among tagged entries"],
  ],
  async run(context, { text }, options) {
    const { regex, matchCase, folder, tag, category, favourite, archived } = options;
    if (text.length === 0 && !(folder || tag || category || favourite || archived)) {
      throw usageError(["search"], "missing TEXT: the words to look for");
    }
    const within: Query["within"] = [];
    if (options.notes || options.fields) within.push("notes");
    if (options.fields) within.push("field-names", "field-values");
    if (options.concealed) within.push("concealed-values");
    const query = { text: text.join(" "), regex, matchCase, folder, within: within.length > 0 ? within : undefined };
    printEntries(context.out, await listEntries(context, query, options), options, "Nothing matches.");
  },
});
