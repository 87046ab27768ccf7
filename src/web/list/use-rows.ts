import { useLayoutEffect, useRef } from "preact/hooks";
import type { Summary } from "../../vault/entry.ts";
import { toQuery, type View } from "../panes/view.ts";
import { ORDERS } from "./headings.ts";
import { entryAt, useListing } from "./use-listing.ts";
import { HEADING_HEIGHT, ROW_HEIGHT, useViewport } from "./use-viewport.ts";

export interface Row {
  index: number;
  /** Undefined while it is being fetched. */
  entry: Summary | undefined;
  /** The group that starts here. */
  heading: string | undefined;
}

/**
 * The rows on screen and where they go. The scroll position counts rows, not pixels, so headings
 * can stand between them although nobody knows how many lie above.
 */
export function useRows(view: View) {
  const viewport = useViewport();
  const step = useRef(ROW_HEIGHT);
  const position = viewport.top / step.current;
  const first = Math.floor(position);
  const end = first + Math.ceil(viewport.rows) + 1;
  const query = toQuery(view);
  const listing = useListing(query, { first, end });
  const total = listing?.total ?? 0;
  step.current = viewport.stepFor(total);

  useLayoutEffect(() => {
    const index = listing?.position ?? 0;
    viewport.scrollTo(index < viewport.rows / 2 ? 0 : Math.floor(index - viewport.rows / 2) * step.current);
  }, [listing?.key]);

  function rowAt(index: number): Row {
    const entry = listing && entryAt(listing, index);
    if (!listing || !entry || !view.group) return { index, entry, heading: undefined };
    const { heading } = ORDERS[listing.query.sort ?? view.sort];
    const before = entryAt(listing, index - 1);
    return { index, entry, heading: before && heading(before) === heading(entry) ? undefined : heading(entry) };
  }

  const heightAt = (index: number) => ROW_HEIGHT + (rowAt(index).heading === undefined ? 0 : HEADING_HEIGHT);

  /** The position at which the row at `index` is the last on screen. */
  function positionEndingAt(index: number): number {
    let room = viewport.height;
    for (let at = index; at >= 0; at--) {
      room -= heightAt(at);
      if (room <= 0) return at - room / heightAt(at);
    }
    return 0;
  }

  const lastTop = Math.ceil(positionEndingAt(total - 1) * step.current);
  return {
    listing,
    /** The rows still answer the query before. */
    isStale: listing?.key !== JSON.stringify(query),
    scroller: viewport.scroller,
    rows: Array.from({ length: Math.max(0, Math.min(end, total) - first) }, (_, offset) => rowAt(first + offset)),
    pageRows: Math.max(1, Math.floor(viewport.rows) - 1),
    height: viewport.height,
    /** How far the list scrolls. The browser may round a pixel of that away. */
    travel: lastTop > 0 ? lastTop + 1 : 0,
    rowsTop: viewport.top - (position - first) * heightAt(first),
    reveal(index: number) {
      const wanted = Math.min(index, Math.max(position, positionEndingAt(index)));
      if (wanted !== position) viewport.scrollTo(Math.ceil(wanted * step.current));
    },
  };
}
