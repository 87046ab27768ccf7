// What has been typed and is not stored yet, so that whatever would take it away can ask or save first.
import { type ComponentChildren, createContext, type RefObject } from "preact";
import { useContext, useLayoutEffect, useMemo, useState } from "preact/hooks";
import { type Reopening, useKeep } from "./drafts.tsx";
import { useLatest, useWindowEvent } from "./hooks.ts";

export interface Input {
  isChanged(): boolean;
  /** For input that is safe to store unasked, when the vault locks. */
  save?(): Promise<unknown>;
  /** For input in a dialog that comes back after a lock. */
  keep?(): Reopening;
}

/** The inputs within one dialog, or one vault. */
export class Inputs extends Set<RefObject<Input>> {
  changed(): Input[] {
    return [...this].flatMap(({ current }) => (current?.isChanged() ? [current] : []));
  }
}

/** Innermost first. */
const Scopes = createContext<Inputs[]>([]);

/** Gathers the inputs below it. While one has changes, the browser asks before it leaves the page. */
export function InputScope({ inputs, children }: { inputs?: Inputs; children: ComponentChildren }) {
  const outer = useContext(Scopes);
  const [own] = useState(() => inputs ?? new Inputs());
  useWindowEvent("beforeunload", (event) => own.changed().length > 0 && event.preventDefault());
  return <Scopes.Provider value={useMemo(() => [own, ...outer], [outer])}>{children}</Scopes.Provider>;
}

export function useInputScope(): Inputs | undefined {
  return useContext(Scopes)[0];
}

export function useUnsaved(input: Input): void {
  const scopes = useContext(Scopes);
  const latest = useLatest({ ...input, keep: useKeep() });
  useLayoutEffect(() => {
    for (const scope of scopes) scope.add(latest);
    return () => {
      for (const scope of scopes) scope.delete(latest);
    };
  }, [scopes]);
}

const TEXT_BOXES = 'textarea, input:is([type="text"], [type="password"])';

/** Compares a form's text boxes with what they held when they appeared, or when `settle` was last called. */
export function useTypedText(form: RefObject<HTMLElement | null>) {
  const [settled] = useState(() => new WeakMap<Element, string>());
  const boxes = () => [...(form.current?.querySelectorAll<HTMLInputElement>(TEXT_BOXES) ?? [])];
  useLayoutEffect(() => {
    for (const box of boxes()) if (!settled.has(box)) settled.set(box, box.value);
  });
  return {
    isChanged: () => boxes().some((box) => box.value !== (settled.get(box) ?? "")),
    settle(): void {
      for (const box of boxes()) settled.set(box, box.value);
    },
  };
}
