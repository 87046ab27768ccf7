// Finds entries by host or site without a pass over the vault. It is in memory only, and goes with the index's own cache.
import { kindOf } from "../kinds/kinds.ts";
import type { EntryIndex } from "../vault/entries/entry-index.ts";
import { FLAGS, type IndexItem } from "../vault/entries/index-item.ts";
import { hasCode } from "../vault/errors.ts";
import { siteOf, webAddress } from "./site.ts";

export type Key = `host ${string}` | `site ${string}` | `kind ${string}` | "pattern" | "no address";

type Table = Map<Key, IndexItem[]>;

/** The index holds no match rules, so an address whose host may be a pattern is looked at for every page. */
const MAY_BE_PATTERN = /^(?!https?:\/\/[\w.:-]+(\/|$))(?![\w.-]+(:\d+)?\/).*[*\\^|]/i;

function keysOf({ urls, category }: IndexItem): Set<Key> {
  const keys = new Set<Key>(category ? [`kind ${kindOf(category)?.name}`] : []);
  if (urls.length === 0) keys.add("no address");
  for (const text of urls) {
    const url = webAddress(text);
    if (url) keys.add(`host ${url.host}`).add(`site ${siteOf(url.hostname)}`);
    if (MAY_BE_PATTERN.test(text)) keys.add("pattern");
  }
  return keys;
}

// A shard is the same array until it changes, so an edit costs one small table.
const byShard = new WeakMap<readonly IndexItem[], Table>();
const byIndex = new WeakMap<readonly IndexItem[], Table[]>();

function tableOf(items: readonly IndexItem[]): Table {
  let table = byShard.get(items);
  if (table) return table;
  table = new Map();
  for (const item of items) {
    if (!item.isLive || item.has(FLAGS.archived)) continue;
    for (const key of keysOf(item)) if (!table.get(key)?.push(item)) table.set(key, [item]);
  }
  byShard.set(items, table);
  return table;
}

function tablesOf(index: EntryIndex): Table[] {
  const all = index.all();
  let tables = byIndex.get(all);
  try {
    tables ??= Array.from({ length: index.totals.shards }, (_, number) => tableOf(index.shard(number)));
  } catch (error) {
    // `all` has then been rebuilt from the entries themselves.
    if (!hasCode(error, "damaged")) throw error;
    tables = [tableOf(all)];
  }
  byIndex.set(all, tables);
  return tables;
}

/** The entries with this key that are neither archived nor in the trash: all, or the first `most`. */
export function itemsAt(index: EntryIndex, key: Key, most = Number.POSITIVE_INFINITY): IndexItem[] {
  const items: IndexItem[] = [];
  for (const table of tablesOf(index)) {
    for (const item of table.get(key) ?? []) if (items.push(item) >= most) return items;
  }
  return items;
}
