// An offer to save a login, as the frame in the page and the popup both show it.
import { useState } from "preact/hooks";
import { Button, IconButton } from "../../web/ui/button.tsx";
import { background } from "../ask.ts";
import type { OfferCalls, OfferView } from "../background/offers.ts";
import { useAction } from "./hooks.ts";
import { Logo, Problem } from "./parts.tsx";

export const offerCalls = background<OfferCalls>();

interface Props {
  offer: OfferView;
  isVouched?(): boolean;
  onAnswered?(): void;
}

export function OfferForm({ offer: { id, host, terms, ...offer }, isVouched, onAnswered }: Props) {
  const { run, error, isBusy } = useAction();
  const [entry, setEntry] = useState(terms?.certain);
  const [title, setTitle] = useState(terms?.title ?? "");
  const [username, setUsername] = useState(offer.username);
  const answer = (send: () => Promise<unknown>) => run(() => send().then(onAnswered));
  const submit = (event: Event) => {
    event.preventDefault();
    const params = { id, entry, title, username, isVouched: isVouched?.() };
    void answer(() => (terms ? offerCalls.offerSave(params) : offerCalls.offerUnlock({ id })));
  };
  const heading = entry ? "Update this password?" : "Save this login?";
  return (
    <form class="offer-form stack" aria-label={heading} onSubmit={submit}>
      <div class="row">
        <Logo />
        <div class="lines">
          <h2>{heading}</h2>
          <span class="hint">{host}</span>
        </div>
        <IconButton icon="close" label="Not now" onClick={() => answer(() => offerCalls.offerDismiss({ id }))} />
      </div>
      {terms ? (
        <div class="fields">
          {terms.accounts.length > 0 && (
            <label>
              Entry
              <select value={entry ?? ""} onChange={({ currentTarget }) => setEntry(currentTarget.value || undefined)}>
                {terms.accounts.map((account) => (
                  <option key={account.id} value={account.id}>
                    {[account.title, account.username].filter(Boolean).join(" · ")}
                  </option>
                ))}
                <option value="">A new entry</option>
              </select>
            </label>
          )}
          {!entry && (
            <>
              <label>
                Title
                <input value={title} onInput={({ currentTarget }) => setTitle(currentTarget.value)} />
              </label>
              <label>
                User name
                <input value={username} onInput={({ currentTarget }) => setUsername(currentTarget.value)} />
              </label>
            </>
          )}
        </div>
      ) : (
        <p class="hint">The vault is locked. The login waits until you unlock it, or close the browser.</p>
      )}
      {entry && <p class="hint">The old password stays in the entry's history.</p>}
      <Problem error={error} />
      <div class="actions">
        {terms && (
          <Button kind="link" onClick={() => answer(() => offerCalls.offerNever({ id, isVouched: isVouched?.() }))}>
            Never for this site
          </Button>
        )}
        <Button kind="primary" type="submit" aria-disabled={isBusy}>
          {!terms ? "Unlock" : entry ? "Update" : "Save"}
        </Button>
      </div>
    </form>
  );
}
