import { useEffect, useState } from "preact/hooks";
import { fieldLabel } from "../entry/display.ts";
import { fieldFor } from "../entry/secrets.ts";
import type { Target } from "../panes/context.ts";
import { useVault } from "../session/context.ts";
import { Cancel, Dialog } from "../ui/dialog.tsx";
import { Form } from "../ui/form.tsx";
import { useNow, useRequest } from "../ui/hooks.ts";
import { Select } from "../ui/inputs.tsx";
import { useClose } from "../ui/overlays.tsx";
import { Awaited, Failure } from "../ui/states.tsx";

const DELAY_SECONDS = 5;
const LOGIN = "";

/** It never names the entry, so the quick view can use it too. */
export function AutoTypeDialog({ target }: { target: Target }) {
  const { api, refer, session } = useVault();
  const [chosen, setChosen] = useState<string>();
  const [started, setStarted] = useState<string>();
  const choices = useRequest(async () => {
    const entry = await api.show(refer(target));
    const fields = entry.fields.filter(({ type }) => !["binary", "multiline", "html"].includes(type));
    if (fields.length === 0) throw new Error("this entry has nothing to type");
    const isLogin = fieldFor(entry, "username") && fieldFor(entry, "password");
    return [
      ...(isLogin ? [[LOGIN, "User name, Tab, password"] as const] : []),
      ...fields.map((field) => [field.id, fieldLabel(field)] as const),
    ];
  }, []);
  async function start(field: string) {
    // Later the user is in another window.
    await session.askBeforeReveal?.();
    setStarted(field);
  }
  return (
    <Dialog title="Auto-type">
      {started !== undefined ? (
        <Countdown target={target} field={started} />
      ) : (
        <Awaited answer={choices}>
          {(options) => {
            const value = chosen ?? options[0]?.[0] ?? LOGIN;
            return (
              <Form action="Start" onSubmit={() => start(value)} secondary={<Cancel />}>
                <Select
                  label="What to type"
                  hint={`You have ${DELAY_SECONDS} seconds to click where it should go. The clipboard is not used.`}
                  options={options}
                  value={value}
                  onChange={setChosen}
                  autofocus
                />
              </Form>
            );
          }}
        </Awaited>
      )}
    </Dialog>
  );
}

function Countdown({ target, field }: { target: Target; field: string }) {
  const { session, hidden } = useVault();
  const close = useClose();
  const now = useNow();
  const [start] = useState(now);
  const [error, setError] = useState<unknown>();
  useEffect(() => {
    const cancelling = new AbortController();
    const what = field === LOGIN ? "login" : { field };
    session
      .autoType?.({ entry: target.id, hidden, what, delaySeconds: DELAY_SECONDS }, cancelling.signal)
      .then(close, setError);
    return () => cancelling.abort();
  }, []);
  const left = DELAY_SECONDS - Math.round((now - start) / 1000);
  return (
    <div class="stack">
      <Failure error={error} />
      {error === undefined && (
        <p class="countdown" role="timer">
          <strong>{left > 0 ? left : "Typing…"}</strong>
          Click where it should be typed.
        </p>
      )}
      <div class="actions">
        <Cancel />
      </div>
    </div>
  );
}
