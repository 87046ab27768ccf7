// The question before a fill that needs confirming, in a window of its own or in the popup.
import type { Choice } from "../../api/requests/filling.ts";
import type { Warning } from "../../sites/page.ts";
import { hostOf } from "../../web/entry/links.ts";
import { Button } from "../../web/ui/button.tsx";
import { Icon } from "../../web/ui/icon.tsx";
import { background, isRefusal } from "../ask.ts";
import type { confirmCalls } from "../background/confirming.ts";
import { focusOnMount, useAction, useAnswer, useVaultEvents } from "./hooks.ts";
import { EntryLines, Problem } from "./parts.tsx";
import { PassphraseBox, takePassphrase } from "./unlock.tsx";

const calls = background<typeof confirmCalls>();

const nameOf = (origin: string) => (origin === "null" ? "an unknown page" : origin.replace(/^https:\/\//, ""));

function explain(warning: Warning, choice: Choice, here: string, around: string[]): string {
  const saved = hostOf(choice.urls[0] ?? "");
  return {
    "other-site": `This login is ${saved ? `saved for ${saved}, and ` : ""}not meant for ${here}. A site may be imitating another.`,
    insecure: "This page is not encrypted, so anyone on the network can read what is filled.",
    "foreign-frame": `This form is shown inside ${around.map(nameOf).join(" and ")}, which is another site.`,
    sandboxed: "This form is in a sandbox, where sites put content that they do not trust.",
  }[warning];
}

export function Question({ id, onFilled, onCancel }: { id: string; onFilled(): void; onCancel(): void }) {
  const { value, error: gone } = useAnswer(() => calls.question({ id }), [id, useVaultEvents()]);
  const { run, error, isBusy } = useAction();
  if (!value) {
    return (
      <main class="question stack">
        <Problem error={gone} />
      </main>
    );
  }
  const { choice, origin, around } = value;
  const needsPassphrase =
    value.needsPassphrase || isRefusal(error, "needs-passphrase") || isRefusal(error, "wrong-passphrase");
  const isRisky = choice.warnings.length > 0;
  const submit = (event: Event) => {
    const passphrase = takePassphrase(event);
    void run(() => calls.confirmFill({ id, passphrase }).then(onFilled));
  };
  return (
    <main>
      <form class="question stack" onSubmit={submit}>
        <h1>
          Fill this {choice.filling} on {nameOf(origin)}?
        </h1>
        <div class="row boxed">
          <EntryLines entry={choice} isPlain={isRisky} />
        </div>
        {choice.warnings.map((warning) => (
          <p key={warning} class="notice warning" role="alert">
            <Icon name="warning" />
            {explain(warning, choice, new URL(origin).host, around)}
          </p>
        ))}
        {needsPassphrase && <PassphraseBox />}
        <Problem error={!isRefusal(error, "needs-passphrase") && error} />
        <div class="actions">
          <Button onClick={onCancel} ref={isRisky && !needsPassphrase ? focusOnMount : undefined}>
            Cancel
          </Button>
          <Button
            kind={isRisky && choice.filling === "login" ? "danger" : "primary"}
            type="submit"
            aria-disabled={isBusy}
            ref={isRisky || needsPassphrase ? undefined : focusOnMount}
          >
            {isRisky ? "Fill anyway" : "Fill"}
          </Button>
        </div>
      </form>
    </main>
  );
}
