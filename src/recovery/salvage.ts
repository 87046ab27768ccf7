// Copying what opens in an old file into a new vault. Revisions are immutable, so any that opens is good.
import type { Contents } from "../vault/contents.ts";
import { decodeJson, type Frame } from "../vault/encoding.ts";
import { type Collection, type Existing, exists, loadedFrom } from "../vault/entries/collection.ts";
import { type History, NO_HISTORY, type Revision } from "../vault/entries/history.ts";
import { IndexItem, type IndexRow } from "../vault/entries/index-item.ts";
import { standInsFor, stillNeeded } from "../vault/entries/stand-ins.ts";
import { absorb } from "../vault/packs/absorb.ts";
import { SHARED_AS_STORED } from "../vault/packs/shared.ts";

/** What the old file had worked out from its revisions. It tells what is missing. */
export interface Traces {
  states: Existing[];
  items: IndexItem[];
}

export function salvage(contents: Contents, records: Iterable<Frame>): Traces {
  const histories = new Map<string, History>();
  const traces: Traces = { states: [], items: [] };
  const learn = (id: string, { revisions = [], ...marker }: Partial<History>) => {
    const known = histories.get(id) ?? NO_HISTORY;
    histories.set(id, { ...known, ...marker, revisions: [...known.revisions, ...revisions] });
  };
  for (const record of records) {
    const { name, body } = record;
    const [kind, id = ""] = name.split("/");
    if (SHARED_AS_STORED.test(name)) absorb(contents, [record]);
    else if (kind === "revision") learn(id, { revisions: [decodeJson<Revision>("a revision", body)] });
    else if (kind === "index") {
      traces.items.push(...decodeJson<IndexRow[]>("the index", body).map((row) => new IndexItem(row, false)));
    } else if (kind === "entry") {
      const entry = loadedFrom(record);
      const { only, erased = [], hiddenIn = [] } = entry.record;
      learn(id, { revisions: only ? [only] : [], erased, hiddenIn });
      if (!only && exists(entry)) traces.states.push(entry);
    }
  }
  for (const [id, history] of histories) contents.collection.absorb(contents.collection.load(id), history);
  return traces;
}

/** Call it once no more revisions are to be had. */
export function keepCachedValues(collection: Collection, { states }: Traces): void {
  for (const cached of states) {
    const entry = collection.load(cached.id);
    const history = collection.history(entry);
    const standIns = stillNeeded(standInsFor(cached.state, history), history);
    if (standIns) collection.keepStandIns(entry, standIns);
  }
}
