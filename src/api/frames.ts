// What the requests of the browser extension share.
import type { Limiter } from "../sites/fit.ts";
import { findOne } from "../vault/entries/lookup.ts";
import { entryOf } from "../vault/entries/view.ts";
import type { Entry } from "../vault/entry.ts";
import { hasCode } from "../vault/errors.ts";
import type * as schemas from "./schemas.ts";
import type { Session } from "./session.ts";

const PATTERN_MS = 250;

/** A `Frame` of sites/page.ts. */
export const frame = (s: typeof schemas) =>
  s.object({ url: s.string(), ancestors: s.texts, isSandboxed: s.flag, shared: s.texts });

/** A page chooses its own address, so it could make a careless pattern backtrack for years. Such a pattern fits nothing. */
export function limiter({ host }: Session): Limiter {
  return (work) => {
    try {
      return host.withinTime ? host.withinTime("the pattern", PATTERN_MS, work) : work();
    } catch (error) {
      if (hasCode(error, "limit")) return undefined;
      throw error;
    }
  };
}

export function liveEntry(session: Session, id: string): Entry {
  const { entry } = session.read({}, (collections) => findOne(collections, { entry: id }));
  return entryOf(entry.id, entry.state, false);
}
