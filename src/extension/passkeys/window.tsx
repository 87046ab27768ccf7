// The window in which a person saves a passkey or signs in with one. Enter takes the choice that is marked.
import { type ComponentChildren, render } from "preact";
import { useState } from "preact/hooks";
import type { PasskeyChoice } from "../../api/requests/passkeys.ts";
import { EntryTile } from "../../web/icons/entry-tile.tsx";
import { Button } from "../../web/ui/button.tsx";
import { Icon } from "../../web/ui/icon.tsx";
import { background, isRefusal } from "../ask.ts";
import type { popupCalls } from "../background/popup.ts";
import { beDeliberate, putOffEarlyEnter } from "../ui/deliberate.ts";
import { focusOnMount, useAction, useAnswer, useVaultEvents } from "../ui/hooks.ts";
import { Lines, Logo, Problem, SymbolTile } from "../ui/parts.tsx";
import { takePassphrase } from "../ui/unlock.tsx";
import type { passkeyCalls } from "./ceremonies.ts";

const calls = background<typeof passkeyCalls & typeof popupCalls>();
const id = location.hash.slice(1);

type Question = Awaited<ReturnType<typeof calls.passkeyQuestion>>;
type Row = Omit<PasskeyChoice, "id"> & { id?: string };

const decline = (reason: "cancelled" | "another-device" | "exists") => calls.passkeyDecline({ id, reason });
const cancel = () => decline("cancelled").catch(() => window.close());
const hostOf = (origin: string) => origin.replace(/^https?:\/\//, "");

interface SheetProps {
  question: Question;
  heading: string;
  /** What Enter does. */
  verb: string;
  onSubmit(passphrase: string | undefined): Promise<unknown>;
  passphrase?: { label: string; isRequired: boolean };
  /** The verb is "Use another device" already. */
  handsOver?: boolean;
  /** Something among the children takes the focus. */
  hasChoices?: boolean;
  children?: ComponentChildren;
}

function Sheet({ question, heading, verb, onSubmit, handsOver, hasChoices, children, ...props }: SheetProps) {
  const { run, error, isBusy } = useAction();
  const [isGuarded, setGuarded] = useState(false);
  const { rpId, origin, topOrigin, isConditional } = question;
  const passphrase = isGuarded ? { label: "Your settings ask for the passphrase", isRequired: true } : props.passphrase;
  const submit = (event: Event) => {
    const typed = takePassphrase(event) || undefined;
    void run(() =>
      onSubmit(typed).catch((failure) => {
        if (!isRefusal(failure, "needs-passphrase")) throw failure;
        setGuarded(true);
      }),
    );
  };
  return (
    <main>
      <form onSubmit={submit}>
        <header>
          <Logo />
          <h1>
            {heading} <span class="host">{rpId}</span>
          </h1>
          {new URL(origin).hostname !== rpId && <p class="hint">Asked by {hostOf(origin)}</p>}
        </header>
        {topOrigin && topOrigin !== origin && (
          <p class="notice warning" role="alert">
            <Icon name="warning" />
            This request comes from a frame inside {hostOf(topOrigin)}.
          </p>
        )}
        {children}
        {passphrase && (
          <div class="labelled">
            <label for="passphrase">{passphrase.label}</label>
            <input
              id="passphrase"
              type="password"
              name="passphrase"
              placeholder="Passphrase"
              autocomplete="off"
              required={passphrase.isRequired}
              ref={focusOnMount}
            />
          </div>
        )}
        <Problem error={error} />
        <div class="actions">
          {!handsOver && !isConditional && (
            <Button kind="link" onClick={() => decline("another-device")}>
              Use another device
            </Button>
          )}
          <Button onClick={cancel}>Cancel</Button>
          <Button
            kind="primary"
            type="submit"
            aria-disabled={isBusy}
            ref={passphrase || hasChoices ? undefined : focusOnMount}
          >
            {isBusy ? <span class="spinner" role="img" aria-label="Working" /> : verb}
          </Button>
        </div>
      </form>
    </main>
  );
}

function RowLines({ row, showsDate }: { row: Row; showsDate?: boolean }) {
  const date = new Date(row.created ?? Number.NaN);
  const saved = showsDate && date.getTime() && date.toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return (
    <>
      {row.id ? <EntryTile entry={row} /> : <SymbolTile icon="plus" />}
      <Lines title={row.title} detail={[row.username, saved].filter(Boolean).join(" · ")} />
    </>
  );
}

interface ChooserProps {
  question: Question;
  heading: string;
  verb: string;
  legend: ComponentChildren;
  rows: Row[];
  first: string | undefined;
  /** What unlocked the vault in this window, which also verifies the user. */
  given: string | undefined;
}

function Chooser({ rows, first, legend, given, ...sheet }: ChooserProps) {
  const [choice, setChoice] = useState(first);
  const passphrase =
    given === undefined
      ? {
          required: { label: "The site requires proof that it is you", isRequired: true },
          preferred: { label: "The site would like proof that it is you (optional)", isRequired: false },
          discouraged: undefined,
        }[sheet.question.verification]
      : undefined;
  const confirm = (typed: string | undefined) => calls.passkeyConfirm({ id, choice, passphrase: typed ?? given });
  const hasTwin = (row: Row) => rows.some((other) => other !== row && other.username === row.username);
  const hasChoices = rows.length > 1;
  return (
    <Sheet {...sheet} passphrase={passphrase} onSubmit={confirm} hasChoices={hasChoices}>
      <div class="accounts" role="radiogroup" aria-labelledby="legend">
        <p id="legend" class="hint">
          {legend}
        </p>
        <div class="rows">
          {rows.map((row) => (
            <label key={row.id} class="choice">
              <RowLines row={row} showsDate={hasTwin(row)} />
              <input
                type="radio"
                name="choice"
                checked={row.id === choice}
                onChange={() => setChoice(row.id)}
                ref={hasChoices && !passphrase && row.id === first ? focusOnMount : undefined}
              />
            </label>
          ))}
        </div>
      </div>
    </Sheet>
  );
}

function Offer({ question, given }: { question: Question; given: string | undefined }) {
  const { offer, picked, isConditional } = question;
  if (offer?.kind === "create") {
    const { existing, entries, likely, username, newTitle } = offer;
    if (existing) {
      return (
        <Sheet
          question={question}
          heading="You already have a passkey for"
          verb="OK"
          onSubmit={() => decline("exists")}
        >
          <div class="rows">
            <div class="choice">
              <RowLines row={existing} />
            </div>
          </div>
        </Sheet>
      );
    }
    const fresh = { title: `New entry: ${newTitle}`, username, urls: [] };
    const legend = username ? (
      <>
        Save the passkey of <bdi>{username}</bdi> in
      </>
    ) : (
      "Save it in"
    );
    const rows = likely ? [...entries, fresh] : [fresh, ...entries];
    return <Chooser {...{ question, given, legend, rows }} heading="Save a passkey for" verb="Save" first={likely} />;
  }
  const rows = offer?.passkeys ?? [];
  if (rows.length === 0) {
    const verb = isConditional ? "OK" : "Use another device";
    const onSubmit = () => decline(isConditional ? "cancelled" : "another-device");
    return (
      <Sheet {...{ question, verb, onSubmit }} heading="No passkey for" handsOver>
        <p class="hint explanation">
          This vault has no passkey that the site would accept. Yours may be on a phone, on a security key or in the
          browser.
        </p>
      </Sheet>
    );
  }
  const first = (rows.find((row) => row.id === picked) ?? rows[0])?.id;
  const legend = rows.length > 1 ? "Choose a passkey" : "With this passkey";
  return <Chooser {...{ question, given, legend, rows, first }} heading="Sign in to" verb="Sign in" />;
}

function PasskeyWindow() {
  const [given, setGiven] = useState<string>();
  const [unlocks, setUnlocks] = useState(0);
  const [isUnlocking, setUnlocking] = useState(false);
  const { value: question, error } = useAnswer(() => calls.passkeyQuestion({ id }), [useVaultEvents(), unlocks]);
  if (!question) return error ? <Problem error={error} /> : <p class="loading">Connecting…</p>;
  if (question.offer && !isUnlocking) return <Offer question={question} given={given} />;

  async function unlock(passphrase = "") {
    setUnlocking(true);
    await calls
      .unlock({ passphrase })
      .then(() => setGiven(passphrase))
      .finally(() => setUnlocking(false));
    setUnlocks(unlocks + 1);
  }
  return (
    <Sheet
      question={question}
      heading={question.kind === "create" ? "Save a passkey for" : "Sign in to"}
      verb="Unlock"
      passphrase={{ label: `The vault “${question.vault}” is locked`, isRequired: true }}
      onSubmit={unlock}
    />
  );
}

// A passkey speaks only to the site that asks, so haste gives nothing to a third party, unless that one frames the site.
putOffEarlyEnter(() => !document.querySelector(".warning"));
beDeliberate();
addEventListener("keydown", ({ key }) => key === "Escape" && cancel());
render(<PasskeyWindow />, document.body);
