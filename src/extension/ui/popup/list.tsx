// The popup's first view: what fits the page, and the search.
import { useState } from "preact/hooks";
import { kindOf, mainField } from "../../../kinds/kinds.ts";
import { Button, IconButton } from "../../../web/ui/button.tsx";
import { Icon } from "../../../web/ui/icon.tsx";
import { focusOnMount, moveFocus, useAnswer, useVaultEvents } from "../hooks.ts";
import { OfferForm } from "../offer-form.tsx";
import { EntryLines, Keys, Problem, type Shown } from "../parts.tsx";
import { LiveCode } from "./code.tsx";
import { calls, usePopup } from "./context.ts";

const STOPS = "[type=search], .choice";

function Row({ entry, fits }: { entry: Shown & { id: string }; fits: boolean }) {
  const popup = usePopup();
  const { id, title } = entry;
  const details = { name: "entry", id, fits } as const;
  const secret = mainField(kindOf(entry.category));
  return (
    <li onKeyDown={({ key }) => key === "ArrowRight" && popup.go(details)}>
      <button type="button" class="choice" onClick={() => (fits ? popup.fill(id, details) : popup.go(details))}>
        <EntryLines entry={entry} />
      </button>
      {entry.hasCode && <LiveCode entry={id} title={title} />}
      {entry.filling !== "address" && (
        <IconButton
          icon="copy"
          label={`Copy the ${secret} of ${title}`}
          onClick={() => popup.copy(secret, { entry: id })}
        />
      )}
      <IconButton icon="right" label={`Show ${title}`} onClick={() => popup.go(details)} />
    </li>
  );
}

function Empty({ heading, text }: { heading: string; text: string }) {
  return (
    <div class="empty">
      <span class="empty-icon">
        <Icon name="search" />
      </span>
      <h2>{heading}</h2>
      <p>{text}</p>
    </div>
  );
}

export function ListView({ text, onText }: { text: string; onText(text: string): void }) {
  const popup = usePopup();
  const { tabId } = popup;
  const [answers, setAnswers] = useState(0);
  const renew = () => setAnswers(answers + 1);
  const changes = useVaultEvents();
  const { value: page, error } = useAnswer(() => calls.overview({ tabId }), [changes, answers]);
  const wanted = text.trim();
  const search = useAnswer(
    async () => (wanted ? { wanted, ...(await calls.search({ text: wanted })) } : undefined),
    [wanted, changes],
  );
  const found = wanted ? search.value : undefined;
  const rows = found
    ? found.entries.map(
        (entry) =>
          page?.choices.find(({ id }) => id === entry.id) ?? { ...entry, detail: entry.username || entry.folder },
      )
    : (page?.choices ?? []);

  const onSearchKey = ({ key }: KeyboardEvent) => {
    // The first row may still be that of an earlier search.
    if (key === "Enter" && (found?.wanted ?? "") === wanted) document.querySelector<HTMLElement>(".choice")?.click();
  };
  const count =
    found && (found.total > rows.length ? `${rows.length} of ${found.total.toLocaleString()}` : found.total);

  return (
    <>
      <header class="row">
        <div class="search-box">
          <Icon name="search" />
          <input
            type="search"
            aria-label="Search the vault"
            placeholder="Search the vault"
            value={text}
            ref={focusOnMount}
            onInput={({ currentTarget }) => onText(currentTarget.value)}
            onKeyDown={(event) => (event.key === "Enter" ? onSearchKey(event) : moveFocus(event, STOPS))}
          />
        </div>
        <IconButton icon="generate" label="Generate a password" onClick={() => popup.go({ name: "generator" })} />
        <IconButton icon="link" label="Open the app" onClick={() => popup.attempt(() => calls.openApp())} />
        <IconButton icon="lock" label="Lock" onClick={() => popup.attempt(() => calls.lock())} />
      </header>
      <main class="scrolls">
        <h1 class="unseen">Coffer</h1>
        <Problem error={error ?? search.error} />
        {!found &&
          page?.offers.map((offer) => offer.terms && <OfferForm key={offer.id} offer={offer} onAnswered={renew} />)}
        {rows.length > 0 && (
          <h2 class="section clipped" aria-live="polite">
            {found ? `${count} found` : `For ${page?.host}`}
          </h2>
        )}
        <ul class="choices" onKeyDown={(event) => moveFocus(event, STOPS)}>
          {rows.map((entry) => (
            <Row key={entry.id} entry={entry} fits={"filling" in entry} />
          ))}
        </ul>
        {found && rows.length === 0 && (
          <Empty heading="Nothing found" text="No title, name, address or tag has that." />
        )}
        {!found && page && rows.length + page.offers.length === 0 && (
          <Empty
            heading={page.host ? `No logins for ${page.host}` : "Search the vault"}
            text={
              page.host
                ? "Search for one, or log in and Coffer will offer to save it."
                : "Logins that fit a site appear here when you visit it."
            }
          />
        )}
      </main>
      {page && (page.shortcut || page.isNeverSaved) && (
        <footer class="row">
          {page.isNeverSaved ? (
            <>
              <span class="spacer">Saving is off for this site.</span>
              <Button kind="link" onClick={() => popup.attempt(() => calls.offerAgain({ tabId }).then(renew))}>
                Turn it on
              </Button>
            </>
          ) : (
            <span>
              <Keys shortcut={page.shortcut} /> fills a login in one step
            </span>
          )}
        </footer>
      )}
    </>
  );
}
