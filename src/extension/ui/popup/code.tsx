// A one-time code that counts down.
import { useEffect, useState } from "preact/hooks";
import { useAnswer } from "../hooks.ts";
import { calls, usePopup } from "./context.ts";

/** Each code counts as use, so a window that is left open must stop asking, or the vault would never lock. */
const LIVE_MS = 3 * 60_000;

export function LiveCode({ entry, field, title }: { entry: string; field?: string; title: string }) {
  const popup = usePopup();
  const [now, setNow] = useState(Date.now());
  const [until] = useState(now + LIVE_MS);
  const [round, setRound] = useState(0);
  const { value } = useAnswer(() => calls.code({ entry, field }), [entry, field, round]);
  // A counter-based code is used up by being shown, and a guarded one needs the passphrase: both wait for a click.
  const timed = value?.kind === "hotp" || now > until ? undefined : value;
  const period = timed?.period;
  useEffect(() => {
    const timer = period && setInterval(() => setNow(Date.now()), 500);
    return () => clearInterval(timer || undefined);
  }, [period]);
  useEffect(() => void (period && setRound(Math.floor(now / 1000 / period))), [now]);

  const left = period ? 1 - ((now / 1000) % period) / period : 0;
  const half = Math.ceil((timed?.code.length ?? 0) / 2);
  return (
    <button
      type="button"
      class="live-code"
      title={`Copy the code of ${title}`}
      onClick={() => popup.copy("code", { entry, field, isCode: true })}
    >
      <span class="unseen">Copy the code of {title}: </span>
      {timed ? `${timed.code.slice(0, half)} ${timed.code.slice(half)}` : "Code"}
      {timed && (
        <svg viewBox="0 0 16 16" aria-hidden="true">
          <circle cx="8" cy="8" r="6" />
          <circle cx="8" cy="8" r="6" pathLength={1} stroke-dasharray={`${left} 1`} />
        </svg>
      )}
    </button>
  );
}
