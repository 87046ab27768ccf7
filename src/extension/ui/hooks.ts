import { useEffect, useLayoutEffect, useState } from "preact/hooks";

/** An error's message as a sentence. */
export function sentenceOf(error: unknown): string {
  const text = error instanceof Error ? error.message : "something went wrong";
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?!]$/.test(text) ? "" : "."}`;
}

/** The last answer stays until the next arrives. One that has been overtaken is dropped. */
export function useAnswer<T>(fetch: () => Promise<T>, inputs: unknown[]): { value?: T; error?: unknown } {
  const [state, setState] = useState<{ value?: T; error?: unknown }>({});
  // Not useEffect, which waits for a paint that a hidden frame does not get.
  useLayoutEffect(() => {
    let isCurrent = true;
    fetch().then(
      (value) => isCurrent && setState({ value }),
      (error) => isCurrent && setState({ error }),
    );
    return () => {
      isCurrent = false;
    };
  }, inputs);
  return state;
}

/** Runs one action at a time, and keeps its failure. */
export function useAction() {
  const [state, setState] = useState<{ isBusy?: boolean; error?: unknown }>({});
  async function run(action: () => Promise<unknown>): Promise<void> {
    if (state.isBusy) return;
    setState({ isBusy: true });
    setState(
      await action().then(
        () => ({}),
        (error) => ({ error }),
      ),
    );
  }
  return { ...state, run };
}

/** Counts the times that the vault has been locked, unlocked or changed. */
export function useVaultEvents(): number {
  const [count, setCount] = useState(0);
  useEffect(() => {
    const hear = (message: { event?: string }) => void (message.event && setCount((before) => before + 1));
    chrome.runtime.onMessage.addListener(hear);
    return () => chrome.runtime.onMessage.removeListener(hear);
  }, []);
  return count;
}

export function focusOnMount(element: HTMLElement | null): void {
  if (element) queueMicrotask(() => element.focus());
}

/** Moves the focus among the elements that `selector` finds, for the arrow keys. */
export function moveFocus(event: KeyboardEvent, selector: string): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || (event.target as Element).matches("select, [type=range]")) return;
  event.preventDefault();
  const stops = [...document.querySelectorAll<HTMLElement>(selector)];
  const at = stops.findIndex((stop) => (stop.closest("li") ?? stop).contains(document.activeElement));
  stops.at((Math.max(at, step < 0 ? 0 : -1) + step) % stops.length)?.focus();
}
