import type { Summary } from "../../vault/entry.ts";

/** How to take back a change to these entries. `undo` cannot, once a hidden one is among them: `otherwise` then says how. */
export function undoHint(entries: readonly Summary[], otherwise: string): string {
  return entries.some(({ hidden }) => hidden) ? otherwise : '"coffer undo" reverses that.';
}
