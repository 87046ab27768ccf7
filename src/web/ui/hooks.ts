import { type Context, createContext } from "preact";
import { useContext, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

export interface Answer<T> {
  value?: T;
  error?: unknown;
}

/** Asks again whenever `inputs` change. The last answer stays until the next arrives, so nothing flickers. */
export function useRequest<T>(request: () => Promise<T>, inputs: unknown[]): Answer<T> {
  const [answer, setAnswer] = useState<Answer<T>>({});
  useEffect(() => {
    let wanted = true;
    Promise.resolve()
      .then(request)
      .then(
        (value) => wanted && setAnswer({ value }),
        (error: unknown) => wanted && setAnswer({ error }),
      );
    return () => {
      wanted = false;
    };
  }, inputs);
  return answer;
}

/** Holds this render's `value` for callbacks that outlive the render. */
export function useLatest<T>(value: T): { readonly current: T } {
  const latest = useRef(value);
  latest.current = value;
  return latest;
}

export function useWindowEvent<K extends keyof WindowEventMap>(type: K, listener: (event: WindowEventMap[K]) => void) {
  const latest = useLatest(listener);
  useLayoutEffect(() => {
    const listen = (event: WindowEventMap[K]) => latest.current(event);
    addEventListener(type, listen);
    return () => removeEventListener(type, listen);
  }, [type]);
}

/** The time in milliseconds, renewed every second. */
export function useNow(): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return now;
}

/** Whether `condition` has held for this long without a break. */
export function useLasting(condition: boolean, milliseconds: number): boolean {
  const [hasLasted, setLasted] = useState(false);
  useLayoutEffect(() => {
    if (!condition) return setLasted(false);
    const timer = setTimeout(() => setLasted(true), milliseconds);
    return () => clearTimeout(timer);
  }, [condition]);
  return condition && hasLasted;
}

/** State whose parts are set one at a time. */
export function useParts<T extends object>(initial: T | (() => T)): [T, (parts: Partial<T>) => void] {
  const [whole, setWhole] = useState(initial);
  return [whole, (parts) => setWhole((before) => ({ ...before, ...parts }))];
}

/** A context that has no sensible default, with the hook that reads it. */
export function requiredContext<T>(name: string): [Context<T | undefined>, () => T] {
  const context = createContext<T | undefined>(undefined);
  function useRequired(): T {
    const value = useContext(context);
    if (value === undefined) throw new Error(`no ${name} above this component`);
    return value;
  }
  return [context, useRequired];
}
