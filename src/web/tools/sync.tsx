import { useEffect, useRef, useState } from "preact/hooks";
import type { SyncChoices, SyncReport } from "../../sync/report.ts";
import { shortId } from "../../vault/path.ts";
import type { OnProgress } from "../../vault/types.ts";
import { useCredentials } from "../lock-screen/credentials.tsx";
import { type RemoteState, troubleOf, useRemotes } from "../panes/sync-status.tsx";
import { useVault } from "../session/context.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Form } from "../ui/form.tsx";
import { Checkbox, SecretInput } from "../ui/inputs.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import { Awaited, Empty, Notes, Notice } from "../ui/states.tsx";
import { count, dayAndTime, sentence } from "../ui/text.ts";
import { HeldChangesDialog } from "./held-changes.tsx";

/** `atOnce` goes straight to the question that has stopped sync, or else syncs. */
export function SyncDialog({ atOnce }: { atOnce?: boolean }) {
  return (
    <Dialog title="Sync">
      <Awaited answer={useRemotes()}>
        {(remotes) =>
          remotes.length > 0 ? (
            <Remotes remotes={remotes} atOnce={atOnce} />
          ) : (
            <Empty icon="sync" title="This vault does not sync">
              <p>
                To sync through a shared folder or a server, run <code>coffer remote add</code> in a terminal.
              </p>
            </Empty>
          )
        }
      </Awaited>
    </Dialog>
  );
}

function Remotes({ remotes, atOnce }: { remotes: RemoteState[]; atOnce: boolean | undefined }) {
  const { api, refresh } = useVault();
  const [reports, setReports] = useState(() =>
    atOnce ? remotes.flatMap(({ last }) => (last?.needs ? last : [])) : [],
  );
  const { open } = useOverlays();
  const list = useRef<HTMLDListElement>(null);
  const credentials = useCredentials({ label: "The new passphrase", needsKeyFile: true });
  const [syncSecret, setSyncSecret] = useState("");
  const [kept, setKept] = useState<string[]>([]);
  const question = reports.find(({ needs }) => needs);

  // One answer may lead to the next question, and is needed again with the answer to that.
  const earlier = useRef<SyncChoices>({});

  useEffect(() => void (atOnce && !question && list.current?.closest("form")?.requestSubmit()), []);

  async function answers(): Promise<SyncChoices> {
    if (!question) earlier.current = {};
    if (question?.needs === "passphrase") earlier.current.credentials = await credentials.read();
    if (question?.needs === "sync-secret") earlier.current.syncSecret = syncSecret;
    return { ...earlier.current, keepSlots: question?.needs === "confirm-slots" ? kept : undefined };
  }

  async function sync(onProgress: OnProgress) {
    const next = await api.sync({ ...(await answers()), remote: question?.remote }, onProgress).finally(refresh);
    setReports(next);
    setKept([]);
    if (question?.needs === "sync-secret" && next.some(({ needs }) => needs === "sync-secret"))
      throw new Error("that is not the new sync secret");
  }

  return (
    <Form action={question ? "Continue" : "Sync now"} onSubmit={sync}>
      <dl ref={list} class="fields">
        {remotes.map(({ name, place, pending, unsent, exchanged, last }) => (
          <div key={name} class="field">
            <dt class="clipped">{place}</dt>
            <dd class="field-value">
              {pending
                ? `${unsent > 0 ? count(unsent) : "Changes"} to send`
                : (troubleOf(last)?.label ?? "Everything is sent")}
              {exchanged && <span class="hint"> · last exchange {dayAndTime(exchanged)}</span>}
            </dd>
          </div>
        ))}
      </dl>
      {remotes.map(({ name, last }) => {
        // A success is told only of a sync that was made here, and only while no later one has gone wrong.
        const report = troubleOf(last) ? last : reports.find(({ remote }) => remote === name);
        const review = () => open(<HeldChangesDialog remote={name} answers={earlier.current} />);
        return report && <Outcome key={name} report={report} onReview={review} />;
      })}
      {question?.needs === "passphrase" && credentials.inputs}
      {question?.needs === "sync-secret" && (
        <SecretInput
          label="The new sync secret"
          hint="It is in the newest recovery kit."
          value={syncSecret}
          onChange={setSyncSecret}
          required
        />
      )}
      {question?.needs === "confirm-slots" && (
        <p>Tick the ways into the vault that are to stay: only those that you recognise. The others stop working.</p>
      )}
      {question?.removedSlots?.map(({ id, label, kind }) => (
        <Notice key={id} tone="warning">
          Continuing removes “{label}” ({slotName(kind, id)}), on the word of a copy whose keys were revoked here.
        </Notice>
      ))}
      {question?.slots?.map(({ id, label, kind, advice }) => (
        <Checkbox
          key={id}
          label={label}
          hint={`${slotName(kind, id)}${advice === "keep" ? "" : " · Someone who was shut out may have made it"}`}
          value={kept.includes(id)}
          onChange={(on) => setKept(on ? [...kept, id] : kept.filter((other) => other !== id))}
        />
      ))}
    </Form>
  );
}

/** A planted slot can bear the label of a real one. */
function slotName(kind: "passphrase" | "recovery", id: string): string {
  return `${kind === "recovery" ? "Recovery code" : "Passphrase"} ${shortId(id)}`;
}

function Outcome({ report, onReview }: { report: SyncReport; onReview(): void }) {
  const { remote, received, sent, failure, warnings, notes = [], held, needs, unsettled } = report;
  const trouble = troubleOf(report);
  const arrived = received.added + received.changed + received.purged;
  return (
    <>
      {trouble?.obstacle ? (
        // The warnings put a question more exactly.
        (failure || warnings.length === 0) && (
          <Notice tone={failure ? "error" : "warning"}>
            {trouble.obstacle.text} {failure?.hint && sentence(failure.hint)}
          </Notice>
        )
      ) : (
        <Notice tone={trouble ? "warning" : "good"}>
          Synced with {remote}
          {trouble && " in part"}: received {count(arrived)}, sent {sent.full ? "the whole vault" : count(sent.entries)}
          .{received.conflicts > 0 && ` See Conflicts for ${count(received.conflicts)} changed in two places.`}
        </Notice>
      )}
      <Notes tone="warning" notes={warnings} />
      <Notes notes={notes} />
      {held > 0 && !needs && !unsettled && <Button onClick={onReview}>Review the held changes</Button>}
    </>
  );
}
