// Merging records from another copy into this one.
import type { Contents } from "../contents.ts";
import { damaged, decodeJson, type Frame, isId, isObject } from "../encoding.ts";
import { parseHistory } from "../entries/history.ts";
import { FLAGS } from "../entries/index-item.ts";
import { isTime } from "../entries/parts.ts";
import { parseSpace } from "../hidden/space.ts";
import type { MergeReport } from "../types.ts";
import { HiddenItems } from "./hidden-items.ts";
import { SHARED_AS_STORED } from "./shared.ts";

type Tally = Omit<MergeReport, "keys"> & {
  /** Whether the other copy still holds something that has been erased here. */
  heldErased: boolean;
};

export type Absorbed = Tally & { hidden: HiddenItems };

function absorbHistory({ collection }: Contents, id: string, body: Uint8Array, tally: Tally): void {
  const incoming = parseHistory(body);
  const before = collection.load(id);
  if (incoming.revisions.some((revision) => before.record.erased?.includes(revision.id))) tally.heldErased = true;
  const after = collection.absorb(before, incoming);
  if (!after) return;
  const [was, is] = [before, after].map((entry) => {
    const item = collection.indexItemOf(entry);
    return item?.has(FLAGS.unlisted) ? undefined : item;
  });
  if (was || is) tally[!was ? "added" : is ? "changed" : "purged"]++;
  else if (after.state) tally.other++;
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
  else contents.share(name, body);
}

export function absorb(contents: Contents, records: Iterable<Frame>): Absorbed {
  const tally = { added: 0, changed: 0, purged: 0, conflicts: 0, other: 0, heldErased: false };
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
