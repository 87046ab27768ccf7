import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { OnProgress, Progress } from "../../vault/types.ts";
import { Button } from "./button.tsx";
import { useOverlays } from "./overlays.tsx";
import { Failure } from "./states.tsx";
import { capitalise, explain } from "./text.ts";
import { useTypedText, useUnsaved } from "./unsaved.tsx";

export interface FormProps {
  /** The label of the button that submits. */
  action: string;
  danger?: boolean;
  /** It cannot be submitted yet, since something that the user should see first is on its way. */
  waiting?: boolean;
  /** What it throws is shown in the form, which keeps what was typed. */
  onSubmit(onProgress: OnProgress): unknown;
  /** Whether it has changes that its text boxes do not show. */
  changed?: boolean;
  /** Stores what was typed if the vault locks, where that needs no consent. */
  onLock?(): Promise<unknown>;
  secondary?: ComponentChildren;
  children?: ComponentChildren;
}

/** Runs one piece of work at a time, and keeps its progress and failure for display. */
export function useWork() {
  const [state, setState] = useState<{ busy?: boolean; progress?: Progress; error?: unknown }>({});
  const { warn } = useOverlays();
  const running = useRef(false);
  const isGone = useRef(false);
  useLayoutEffect(
    () => () => {
      isGone.current = true;
    },
    [],
  );
  async function run(work: (onProgress: OnProgress) => unknown): Promise<void> {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    try {
      await work((progress) => setState({ busy: true, progress }));
      setState({});
    } catch (error) {
      // A dialog that was closed meanwhile would pass for one that succeeded.
      if (isGone.current) warn(explain(error));
      else setState({ error });
    } finally {
      running.current = false;
    }
  }
  return { ...state, run };
}

export function Form({ action, danger, waiting, onSubmit, changed, onLock, secondary, children }: FormProps) {
  const { busy, progress, error, run } = useWork();
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current?.querySelector<HTMLElement>("[autofocus]")?.focus(), []);
  const typed = useTypedText(form);
  useUnsaved({ isChanged: () => changed || typed.isChanged(), save: onLock });
  function submit(event: Event) {
    event.preventDefault();
    if (waiting) return;
    run(async (onProgress) => {
      await onSubmit(onProgress);
      typed.settle();
    });
  }
  return (
    <form ref={form} class="stack" onSubmit={submit} autocomplete="off">
      {children}
      {progress && (
        <label class="progress">
          {capitalise(progress.stage)}…
          <progress value={progress.done} max={progress.total} />
        </label>
      )}
      <Failure error={error} />
      <div class="actions">
        {secondary}
        <Button type="submit" kind={danger ? "danger" : "primary"} aria-disabled={busy || waiting}>
          {(busy || waiting) && <span class="spinner" />}
          {action}
        </Button>
      </div>
    </form>
  );
}
