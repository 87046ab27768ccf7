// What a vault says about itself: its figures and its log.
import type { Contents, VaultEvent } from "./contents.ts";
import { decodeJson } from "./encoding.ts";
import type { Collection } from "./entries/collection.ts";
import { FLAGS } from "./entries/index-item.ts";
import { describeStep, stepsOf } from "./entries/versions.ts";
import { isoTime } from "./entries/view.ts";
import { hasHidden } from "./hidden/space.ts";
import type { LogLine, VaultInfo } from "./types.ts";

export function infoOf(contents: Contents, currentSlot: string): VaultInfo {
  const { header, secrets } = contents.keyring;
  const { live, trashed, conflicted } = contents.collection.index.totals;
  const founding = secrets.generations.find(({ parents }) => parents.length === 0);
  return {
    id: header.vault,
    format: header.format,
    cipher: header.cipher,
    entries: live,
    trashed,
    conflicted,
    hasHidden: hasHidden(contents),
    version: contents.head.id,
    created: isoTime(founding?.created ?? 0),
    keyCreated: isoTime(secrets.generations[0]?.created ?? 0),
    slots: header.slots.map(({ id, kind, costs, keyFile }) => {
      const { label = "", created = 0 } = secrets.members.find((member) => member.id === id) ?? {};
      return { id, kind, label, created: isoTime(created), costs, needsKeyFile: keyFile, current: id === currentSlot };
    }),
  };
}

function recentChanges(collection: Collection, limit: number): LogLine[] {
  // The newest lines can only come from the entries that changed last.
  const items = collection.index.all().filter((item) => !item.has(FLAGS.unlisted));
  return items
    .sort((a, b) => b.updated - a.updated)
    .slice(0, limit)
    .flatMap((item) =>
      stepsOf(collection.history(collection.open(item))).map((step) => ({
        ...describeStep(step),
        id: item.id,
        path: item.path,
      })),
    );
}

/** The newest lines first. Changes come from the revisions, so hiding or purging an entry takes its lines too. */
export function logOf({ records }: Contents, collections: Collection[], limit: number): LogLine[] {
  const events = Array.from(records.group("event/"), ({ body }): LogLine => {
    const { time, action } = decodeJson<VaultEvent>("an event", body);
    return { time: isoTime(time), action };
  });
  const lines = [...events, ...collections.flatMap((collection) => recentChanges(collection, limit))];
  return lines
    .sort((a, b) => Date.parse(a.time) - Date.parse(b.time))
    .reverse()
    .slice(0, limit);
}
