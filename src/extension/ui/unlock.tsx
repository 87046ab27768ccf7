// The passphrase is typed only in the popup or a window of ours, never in a frame that a page could imitate.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../web/ui/button.tsx";
import { background, isRefusal } from "../ask.ts";
import type { popupCalls } from "../background/popup.ts";
import { focusOnMount, sentenceOf, useAction, useAnswer, useVaultEvents } from "./hooks.ts";
import { Logo, Problem } from "./parts.tsx";

const calls = background<typeof popupCalls>();

export function PassphraseBox() {
  return (
    <input
      type="password"
      name="passphrase"
      aria-label="Passphrase"
      placeholder="Passphrase"
      autocomplete="off"
      required
      ref={focusOnMount}
    />
  );
}

/** Takes the passphrase out of the form that is being sent. */
export function takePassphrase(event: Event): string | undefined {
  event.preventDefault();
  const box = (event.currentTarget as HTMLFormElement).querySelector<HTMLInputElement>("[name=passphrase]");
  const passphrase = box?.value;
  if (box) box.value = "";
  return passphrase;
}

function Screen({ heading, children }: { heading: string; children: ComponentChildren }) {
  return (
    <main class="screen stack">
      <Logo />
      <h1>{heading}</h1>
      {children}
    </main>
  );
}

interface AskProps {
  heading: string;
  verb: string;
  onGiven(passphrase: string): Promise<unknown>;
  children?: ComponentChildren;
}

export function AskPassphrase({ heading, verb, onGiven, children }: AskProps) {
  const { run, isBusy, error } = useAction();
  const submit = (event: Event) => {
    const passphrase = takePassphrase(event) ?? "";
    void run(() => onGiven(passphrase));
  };
  return (
    <Screen heading={heading}>
      <form class="stack" onSubmit={submit}>
        <PassphraseBox />
        <Problem error={error} />
        <Button kind="primary" type="submit" aria-disabled={isBusy}>
          {isBusy ? <span class="spinner" role="img" aria-label="Checking" /> : verb}
        </Button>
        {children}
      </form>
    </Screen>
  );
}

/** Shows `children` while the vault is unlocked, and otherwise the way there. `otherwise` goes below that. */
export function WhenUnlocked({ children, otherwise }: { children: ComponentChildren; otherwise?: ComponentChildren }) {
  const [tries, setTries] = useState(0);
  const again = () => setTries(tries + 1);
  const { value: status, error } = useAnswer(() => calls.status(), [useVaultEvents(), tries]);
  if (status?.state === "unlocked") return <>{children}</>;
  if (status?.state === "locked") {
    const unlock = (passphrase: string) => calls.unlock({ passphrase }).then(again);
    return (
      <AskPassphrase heading={`Unlock ${status.vault}`} verb="Unlock" onGiven={unlock}>
        {otherwise}
      </AskPassphrase>
    );
  }
  if (!status && !error) return <p class="loading">Connecting…</p>;
  const command = status
    ? "coffer init"
    : isRefusal(error, "no-host")
      ? "coffer browser install"
      : "coffer browser status";
  return (
    <Screen heading={status ? `There is no vault ${status.vault}` : "Coffer is not connected"}>
      <p class="hint">
        {status ? "To create it, run this in a terminal:" : `${sentenceOf(error)} Run this in a terminal:`}
      </p>
      <code class="code command">{command}</code>
      <Button onClick={again}>Try again</Button>
      {otherwise}
    </Screen>
  );
}
