// How a dialog comes back after a lock, with what had been typed in it.
import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext, useLayoutEffect, useState } from "preact/hooks";

export interface Reopening {
  dialog: VNode;
  /** It shows hidden entries, so it waits until those are open again. */
  amongHidden?: boolean;
}

interface Drafts {
  /** The present value of each `useDraft` below. */
  values: Map<string, unknown>;
  keep(): Reopening;
}

const Present = createContext<Drafts | undefined>(undefined);
const Kept = createContext<Map<string, unknown> | undefined>(undefined);

interface Props {
  /** The dialog that this is part of. It must take the vault from its context, because the old one is locked. */
  as(): VNode;
  amongHidden?: boolean;
  children: ComponentChildren;
}

export function Reopens({ as, amongHidden, children }: Props) {
  const [values] = useState(() => new Map<string, unknown>());
  const keep = () => ({ amongHidden, dialog: <Kept.Provider value={new Map(values)}>{as()}</Kept.Provider> });
  return <Present.Provider value={{ values, keep }}>{children}</Present.Provider>;
}

/** Undefined outside `Reopens`. */
export const useKeep = () => useContext(Present)?.keep;

/** `useState`, whose value `Reopens` carries over a lock. No passphrase belongs in one. */
export function useDraft<T>(key: string, initial: T | (() => T)) {
  const [kept, values] = [useContext(Kept), useContext(Present)?.values];
  const state = useState<T>(kept?.has(key) ? (kept.get(key) as T) : initial);
  useLayoutEffect(() => {
    kept?.delete(key);
    values?.set(key, state[0]);
    return () => void values?.delete(key);
  });
  return state;
}

/** The same for `useParts`. */
export function useDraftParts<T extends object>(key: string, initial: T): [T, (parts: Partial<T>) => void] {
  const [whole, setWhole] = useDraft(key, initial);
  return [whole, (parts) => setWhole((before) => ({ ...before, ...parts }))];
}
