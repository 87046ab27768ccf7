// Merging records from another copy into this one.
import type { Contents } from "../contents.ts";
import { damaged, decodeJson, type Frame, isId, isObject } from "../encoding.ts";
import { planCrossedErasure } from "../entries/crossed-erasure.ts";
import { parseHistory } from "../entries/history.ts";
import { FLAGS } from "../entries/index-item.ts";
import { isTime } from "../entries/parts.ts";
import { parseSpace } from "../hidden/space.ts";
import type { EntryChange } from "../questions.ts";
import type { MergeReport } from "../types.ts";
import { HiddenItems } from "./hidden-items.ts";
import { SHARED_AS_STORED } from "./shared.ts";

const MOST_NAMED = 200;

interface Tally extends Omit<MergeReport, "keys"> {
  /** Whether the other copy still holds something that has been erased here. */
  heldErased: boolean;
  /** Pieces of attachments that arrived. */
  chunks: number;
  entries: EntryChange[];
}

export type Absorbed = Tally & { hidden: HiddenItems };

function absorbHistory(contents: Contents, id: string, body: Uint8Array, tally: Tally): void {
  const { collection } = contents;
  const incoming = parseHistory(body);
  const before = collection.load(id);
  if (incoming.revisions.some((revision) => before.record.erased?.includes(revision.id))) tally.heldErased = true;
  const mend = contents.asOwn(() => planCrossedErasure(collection, before, incoming));
  const merged = collection.absorb(before, incoming);
  if (!merged) return;
  const after = mend ? contents.asOwn(() => mend(merged)) : merged;
  const [was, is] = [before, after].map((entry) => {
    const item = collection.indexItemOf(entry);
    return item?.has(FLAGS.unlisted) ? undefined : item;
  });
  const listed = is ?? was;
  if (listed) {
    tally[!was ? "added" : is ? "changed" : "purged"]++;
    const trashed = is?.has(FLAGS.trashed) && !was?.has(FLAGS.trashed);
    const change = !was ? "added" : !is ? "erased" : trashed ? "trashed" : "changed";
    if (tally.entries.length < MOST_NAMED) tally.entries.push({ path: listed.path, change });
  } else if (after.state) tally.other++;
  if (is?.has(FLAGS.conflicted)) tally.conflicts++;
}

function checkEvent(body: Uint8Array): void {
  const event = decodeJson<unknown>("an event", body);
  if (!isObject(event) || typeof event.action !== "string" || !isTime(event.time)) {
    throw damaged("an event");
  }
}

/** Refuses a record that travels as it is stored, unless it is of a known kind and shape. */
function checkRecord({ name, body }: Frame): void {
  if (!SHARED_AS_STORED.test(name)) throw damaged("the pack", "holds a kind of record that this Coffer does not know");
  if (name.startsWith("space/")) parseSpace(body);
  if (name.startsWith("event/")) checkEvent(body);
}

function entryIn({ name }: Frame): string | undefined {
  const id = name.startsWith("history/") && name.slice("history/".length);
  return isId(id) ? id : undefined;
}

function absorbRecord(contents: Contents, { name, body }: Frame, tally: Tally): void {
  const [kind = "", id = "", blob = ""] = name.split("/");
  if (contents.records.stamp(name)) return;
  if (kind === "chunk" && contents.collection.load(id).record.erased?.includes(blob)) tally.heldErased = true;
  else {
    if (kind === "chunk") tally.chunks++;
    contents.share(name, body);
  }
}

/** For records that have passed the gate, or that make up a new file. */
export function absorb(contents: Contents, records: Iterable<Frame>): Absorbed {
  const counts = { added: 0, changed: 0, purged: 0, conflicts: 0, other: 0, chunks: 0 };
  const tally: Tally = { ...counts, heldErased: false, entries: [] };
  const hidden = new HiddenItems(contents);
  for (const record of records) {
    const id = entryIn(record);
    if (id) {
      absorbHistory(contents, id, record.body, tally);
      continue;
    }
    checkRecord(record);
    if (record.name.startsWith("hidden")) hidden.absorb(record);
    else absorbRecord(contents, record, tally);
  }
  const [other, heldErased] = [tally.other + hidden.news, tally.heldErased || hidden.heldErased];
  return { ...tally, other, heldErased, hidden };
}

/** Throws what `absorb` would throw for a fault of the records themselves, and touches no vault. */
export function checkShared(records: Iterable<Frame>): void {
  for (const record of records) {
    if (entryIn(record)) parseHistory(record.body);
    else checkRecord(record);
  }
}
