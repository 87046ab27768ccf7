import { useEffect } from "preact/hooks";
import { useLatest } from "../ui/hooks.ts";

const SIGNS_OF_LIFE = ["keydown", "pointerdown", "pointermove", "wheel"] as const;
const CHECK_MS = 1000;
const REPORT_MS = 5000;

/** Compares with the wall clock, because timers stand still while the machine sleeps. 0 minutes is never. */
export function useIdle(minutes: number, handlers: { onIdle(): void; onActive(): void }): void {
  const latest = useLatest(handlers);
  useEffect(() => {
    let active = Date.now();
    let reported = active;
    const isIdle = () => minutes > 0 && Date.now() - active >= minutes * 60_000;
    function touch() {
      // The first movement after a long sleep must not rescue the session.
      if (!isIdle()) active = Date.now();
    }
    const listening = new AbortController();
    for (const type of SIGNS_OF_LIFE) {
      addEventListener(type, touch, { capture: true, passive: true, signal: listening.signal });
    }
    const timer = setInterval(() => {
      if (isIdle()) {
        // The vault may stay open because it is in use elsewhere.
        active = reported = Date.now();
        latest.current.onIdle();
      } else if (active > reported && Date.now() - reported >= Math.min(REPORT_MS, minutes * 15_000 || REPORT_MS)) {
        // Always after the last sign of life, so that the key holder's time runs out after the page's.
        reported = Date.now();
        latest.current.onActive();
      }
    }, CHECK_MS);
    return () => {
      listening.abort();
      clearInterval(timer);
    };
  }, [minutes]);
}
