// A one-time code that counts down.
import { useEffect, useState } from "preact/hooks";
import { useAnswer } from "../hooks.ts";
import { calls, usePopup } from "./context.ts";

export function LiveCode({ entry, field, title }: { entry: string; field?: string; title: string }) {
  const popup = usePopup();
  const [now, setNow] = useState(Date.now());
  const [round, setRound] = useState(0);
  const { value } = useAnswer(() => calls.code({ entry, field }), [entry, field, round]);
  // A counter-based code is used up by being shown, and a guarded one needs the passphrase: both wait for a click.
  const timed = value?.kind === "hotp" ? undefined : value;
  const period = timed?.period;
  useEffect(() => {
    const timer = period && setInterval(() => setNow(Date.now()), 500);
    return () => clearInterval(timer || undefined);
  }, [period]);
  useEffect(() => setRound(period ? Math.floor(now / 1000 / period) : 0), [now]);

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
