import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { focusList, focusSearch, usePanes, useView } from "../panes/context.ts";
import { useLasting } from "../ui/hooks.ts";
import { keysOf } from "../ui/keys.ts";
import { Filters } from "./filters.tsx";
import { ListHeader, SearchBar } from "./list-header.tsx";
import { ListStates } from "./list-states.tsx";
import { RowView } from "./row.tsx";
import { SelectionBar } from "./selection-bar.tsx";
import { useCursor } from "./use-cursor.ts";
import { type Row, useRows } from "./use-rows.ts";

/** Only a search that takes longer shows that it is under way. */
const SLOW_MS = 200;

export function ListPane() {
  const panes = usePanes();
  const view = useView();
  const [filtering, setFiltering] = useState(false);
  const { listing, isStale, scroller, rows, pageRows, height, travel, rowsTop, reveal } = useRows(view);
  const { cursor, moveTo, pickAll, togglePicked } = useCursor(listing, reveal);
  const isSlow = useLasting(isStale, SLOW_MS);
  const total = listing?.total ?? 0;

  const showsCursor = rows.some(({ index }) => index === cursor);
  // The filters opening, or headings appearing, must not push it out of sight.
  useLayoutEffect(() => void (showsCursor && reveal(cursor)), [height, view.group]);

  // On a touch screen this would raise the keyboard over the list.
  useEffect(() => void (matchMedia("(pointer: fine)").matches && focusSearch()), []);

  /** The keys that move the cursor from the search box as well as from the list. */
  function moveBy(event: KeyboardEvent): boolean {
    const distance = { ArrowDown: 1, ArrowUp: -1, PageDown: pageRows, PageUp: -pageRows }[event.key];
    if (distance === undefined) return false;
    event.preventDefault();
    moveTo(cursor + distance, event.shiftKey);
    return true;
  }

  function onSearchKey(event: KeyboardEvent) {
    if (event.isComposing || moveBy(event)) return;
    if (event.key === "Escape" && view.text !== "") panes.setView({ text: "" });
    else if (event.key === "Enter" || event.key === "Escape") focusList();
  }

  function onListKey(event: KeyboardEvent) {
    const actions: Record<string, () => void> = {
      Home: () => moveTo(0, event.shiftKey),
      End: () => moveTo(total - 1, event.shiftKey),
      " ": () => togglePicked(cursor),
      "Mod+A": pickAll,
      Backspace: focusSearch,
      Escape: () => panes.setPicked([]),
      Enter: () => {
        if (panes.current) panes.show(panes.current);
        setTimeout(() => document.querySelector<HTMLElement>("#entry-title")?.focus());
      },
    };
    const action = actions[keysOf(event)];
    if (moveBy(event) || !action) return;
    event.preventDefault();
    action();
  }

  function onRowClick({ index, entry }: Row, event: MouseEvent) {
    const onIcon = event.target instanceof Element && event.target.closest(".row-pick");
    const byTouch = (event as PointerEvent).pointerType === "touch";
    focusList();
    if (event.shiftKey) return moveTo(index, true);
    if (onIcon || (byTouch && panes.picked.size > 0)) togglePicked(index);
    else if (event.ctrlKey || event.metaKey) togglePicked(index, true);
    else if (entry) panes.show(entry);
    moveTo(index);
  }

  return (
    <section class="list-pane" aria-label="Entries">
      <SearchBar onKeyDown={onSearchKey} />
      <ListHeader listing={listing} filtering={filtering} onFiltering={setFiltering} />
      {filtering && <Filters />}
      <div class="list-body">
        <div
          id="entries"
          ref={scroller}
          role="listbox"
          aria-label={view.place.label}
          aria-multiselectable
          aria-busy={isStale}
          data-slow={isSlow}
          aria-activedescendant={showsCursor ? `row-${cursor}` : undefined}
          tabIndex={0}
          onKeyDown={onListKey}
        >
          <div class="rows-room" style={{ height: `calc(100% + ${travel}px)` }}>
            <div style={{ transform: `translateY(${rowsTop}px)` }}>
              {rows.map((row) => (
                <RowView key={row.index} row={row} total={total} onClick={(event) => onRowClick(row, event)} />
              ))}
            </div>
          </div>
        </div>
        {total === 0 && <ListStates listing={listing} />}
      </div>
      {panes.picked.size > 0 && <SelectionBar onPickAll={panes.picked.size < total ? pickAll : undefined} />}
    </section>
  );
}
