// Merging the items of hidden spaces, which stay unopened.
import type { Contents } from "../contents.ts";
import type { Frame } from "../encoding.ts";
import { itemId } from "../hidden/space.ts";

export const CROSSED =
  "hidden entries were changed on one device while some were unhidden or erased on another; " +
  '"coffer ls --hidden", with the passphrase that hid them then, takes those changes in';

/** How the other copy's revisions in one space compare with ours. */
interface Comparison {
  live: Set<string>;
  broughtEdit: boolean;
  broughtErasure: boolean;
  missedErasure: boolean;
}

export class HiddenItems {
  news = 0;
  /** Whether the other copy still holds an item that has been erased here. */
  heldErased = false;
  readonly #contents: Contents;
  /** By the group of the space's revisions. */
  readonly #comparisons = new Map<string, Comparison>();

  constructor(contents: Contents) {
    this.#contents = contents;
  }

  absorb({ name, body }: Frame): void {
    const ours = this.#contents.records.get(name);
    const isLive = body.length > 0;
    const isNews = !ours || (ours.length > 0 && !isLive);
    const missedErasure = isLive && ours?.length === 0;
    this.heldErased ||= missedErasure;
    if (name.startsWith("hidden/")) {
      const comparison = this.#comparison(name.slice(0, name.lastIndexOf("/") + 1));
      if (isLive) comparison.live.add(name);
      if (isNews) comparison[isLive ? "broughtEdit" : "broughtErasure"] = true;
      comparison.missedErasure ||= missedErasure;
    }
    if (!isNews) return;
    if (ours) this.#contents.noteErasure([itemId(name)]);
    this.news++;
    this.#contents.share(name, body);
  }

  #comparison(group: string): Comparison {
    const comparison = this.#comparisons.get(group) ?? {
      live: new Set(),
      broughtEdit: false,
      broughtErasure: false,
      missedErasure: false,
    };
    this.#comparisons.set(group, comparison);
    return comparison;
  }

  /**
   * Whether one copy wrote to a space while the other erased from it, which may have left an edit behind its entry.
   * A partial pack does not show what its writer had missed, so `unsent` gives the names that cannot have reached it.
   */
  haveCrossed(unsent: () => Iterable<string> = () => []): boolean {
    const { records } = this.#contents;
    return [...this.#comparisons].some(([group, { live, broughtEdit, broughtErasure, missedErasure }]) => {
      const isErasure = (name: string) => name.startsWith(group) && records.get(name)?.length === 0;
      const isMissedEdit = ({ name, body }: Frame) => body.length > 0 && !live.has(name);
      if (broughtErasure) return [...records.group(group)].some(isMissedEdit) || (broughtEdit && missedErasure);
      return broughtEdit && (missedErasure || [...unsent()].some(isErasure));
    });
  }
}
