import { categoryName } from "../../kinds/kinds.ts";
import type { Summary } from "../../vault/entry.ts";
import { foldForSearch } from "../../vault/path.ts";
import { type SearchOptions, SORTS } from "../session/settings.ts";
import { formatTime } from "../ui/text.ts";

const month = (time: string) => formatTime(time, { year: "numeric", month: "long" });

/** Each order of the list, with the heading that it groups an entry under. */
export const ORDERS: Record<SearchOptions["sort"], { label: string; heading(entry: Summary): string }> = {
  title: { label: "Title", heading: ({ title }) => /^\p{L}/u.exec(foldForSearch(title))?.[0].toUpperCase() ?? "#" },
  path: { label: "Folder", heading: ({ folder }) => folder || "No folder" },
  username: { label: "User name", heading: ({ username }) => username || "No user name" },
  category: { label: "Category", heading: ({ category = "" }) => categoryName(category) || "No category" },
  updated: { label: "Last changed", heading: ({ updated }) => month(updated) },
  created: { label: "Created", heading: ({ created }) => month(created) },
};

export const ORDER_OPTIONS = SORTS.map((sort) => [sort, ORDERS[sort].label] as const);
