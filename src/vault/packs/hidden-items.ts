// Merging the items of hidden spaces, which stay unopened.
import type { Contents } from "../contents.ts";
import type { Frame } from "../encoding.ts";
import { stateOfSpace } from "../hidden/space.ts";

/** What the other copy has of one space's revisions. */
interface Meeting {
  /** Whether this copy had unhidden or purged all of it. */
  emptiedHere: boolean;
  live: number;
  erased: number;
  news: number;
}

export class HiddenItems {
  news = 0;
  /** Whether the other copy still holds an item that has been erased here. */
  heldErased = false;
  readonly #contents: Contents;
  readonly #meetings = new Map<string, Meeting>();

  constructor(contents: Contents) {
    this.#contents = contents;
  }

  #meeting(space: string): Meeting {
    const known = this.#meetings.get(space);
    if (known) return known;
    const meeting = { emptiedHere: stateOfSpace(this.#contents, space) === "emptied", live: 0, erased: 0, news: 0 };
    this.#meetings.set(space, meeting);
    return meeting;
  }

  absorb({ name, body }: Frame): void {
    const [kind, space = ""] = name.split("/");
    const meeting = kind === "hidden" ? this.#meeting(space) : undefined;
    if (meeting) meeting[body.length > 0 ? "live" : "erased"]++;
    const ours = this.#contents.records.get(name);
    if (ours?.length === 0 && body.length > 0) this.heldErased = true;
    if (ours && (ours.length === 0 || body.length > 0)) return;
    if (ours) this.#contents.noteErasure();
    if (meeting) meeting.news++;
    this.news++;
    this.#contents.share(name, body);
  }

  /** Whether one copy emptied a space while the other wrote to it. Its passphrase may be out of use by now. */
  get stranded(): boolean {
    return [...this.#meetings].some(([space, { emptiedHere, live, erased, news }]) => {
      const crossed = emptiedHere ? erased === 0 || this.heldErased : live === 0;
      return news > 0 && crossed && stateOfSpace(this.#contents, space) === "in use";
    });
  }
}
