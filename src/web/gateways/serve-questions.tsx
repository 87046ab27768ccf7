// What the key holder asks in this page: the passphrase again for the app itself, and its prompts for other clients.
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Question, Reply } from "../../api/serve-channel.ts";
import { randomId } from "../../crypto/random.ts";
import { CofferError } from "../../vault/errors.ts";
import type { Credentials } from "../../vault/types.ts";
import type { VaultListing } from "../gateway.ts";
import { useCredentials } from "../lock-screen/credentials.tsx";
import { FormDialog } from "../ui/dialog.tsx";
import { SecretInput } from "../ui/inputs.tsx";
import { OverlayHost, useOverlays } from "../ui/overlays.tsx";
import { Notice } from "../ui/states.tsx";
import { askAsPage } from "./serve-page-token.ts";

const QUESTIONS_MS = 750;

interface Shown {
  dialog: VNode;
  onGone(): void;
}

let setShown: (update: (before: Shown[]) => Shown[]) => void = () => {};

/** Stands beside the app, because a question may come whether a vault or a lock screen is on show. */
export function QuestionHost() {
  const [shown, set] = useState<Shown[]>([]);
  setShown = set;
  useEffect(followQuestions, []);
  return shown.map((one) => (
    <OverlayHost key={one}>
      <Opener {...one} />
    </OverlayHost>
  ));
}

function Opener(shown: Shown) {
  const { open } = useOverlays();
  useLayoutEffect(() => open(<UntilGone {...shown} />), []);
  return null;
}

function UntilGone({ dialog, onGone }: Shown) {
  useLayoutEffect(() => onGone, []);
  return dialog;
}

/** Resolves once the dialog has been closed, or taken away by `signal`. */
async function show(dialog: VNode, signal: AbortSignal): Promise<void> {
  await new Promise<void>((onGone) => {
    if (signal.aborted) return onGone();
    signal.addEventListener("abort", () => onGone());
    setShown((before) => [...before, { dialog, onGone }]);
  });
  setShown((before) => before.filter((one) => one.dialog !== dialog));
}

function ProofDialog({ listing, confirm }: { listing: VaultListing; confirm(given: Credentials): Promise<unknown> }) {
  const { inputs, read } = useCredentials({ needsKeyFile: listing.needsKeyFile });
  return (
    <FormDialog title="Enter the passphrase again" action="Continue" onSubmit={async () => confirm(await read())}>
      <p>This step needs the passphrase of the vault “{listing.name}”, though it is unlocked.</p>
      {inputs}
    </FormDialog>
  );
}

/** Asks until `confirm` takes the passphrase, and returns its result. */
export async function askForProof<T>(
  listing: VaultListing,
  confirm: (given: Credentials) => Promise<T>,
  signal: AbortSignal,
): Promise<T> {
  let result: T | undefined;
  const accept = async (given: Credentials) => {
    result = await confirm(given);
  };
  await show(<ProofDialog listing={listing} confirm={accept} />, signal);
  if (result === undefined) throw new CofferError("forbidden", "the passphrase was not given");
  return result;
}

function QuestionDialog({ text, wants, problem, answer }: Question & { answer(reply: Reply): void }) {
  const [passphrase, setPassphrase] = useState("");
  const isConsent = wants === "consent";
  return (
    <FormDialog
      title="Another program is asking"
      action={isConsent ? "Allow" : "Continue"}
      onSubmit={() => answer({ passphrase })}
    >
      {text.split("\n").map((line) => (
        <p key={line}>{line}</p>
      ))}
      {problem && <Notice tone="warning">{problem}</Notice>}
      {!isConsent && <SecretInput label="Passphrase" value={passphrase} onChange={setPassphrase} required autofocus />}
    </FormDialog>
  );
}

async function put({ id, ...question }: Question & { id: number }, signal: AbortSignal): Promise<void> {
  let reply: Reply = "refused";
  const { title } = document;
  // The tab may be in the background.
  document.title = `A question · ${title}`;
  await show(
    <QuestionDialog
      {...question}
      answer={(given) => {
        reply = given;
      }}
    />,
    signal,
  );
  document.title = title;
  if (!signal.aborted) await askAsPage("answer", { id, reply }).catch(() => {});
}

/** Shows the key holder's prompts for as long as the page is open. */
function followQuestions(): void {
  const page = randomId();
  let shown: { id: number; withdrawn: AbortController; done: Promise<void> } | undefined;
  async function look(): Promise<void> {
    const question = await askAsPage<(Question & { id: number }) | undefined>("question", { page }).catch(
      () => undefined,
    );
    if (question?.id !== shown?.id) {
      shown?.withdrawn.abort();
      await shown?.done;
      const withdrawn = new AbortController();
      shown = question && { id: question.id, withdrawn, done: put(question, withdrawn.signal) };
    }
    setTimeout(look, QUESTIONS_MS);
  }
  addEventListener("pagehide", () => askAsPage("closed", { page }, true).catch(() => {}));
  void look();
}
