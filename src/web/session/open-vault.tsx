import { useEffect, useErrorBoundary, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Panes } from "../panes/panes.tsx";
import { Button } from "../ui/button.tsx";
import { useLatest, useRequest, useWindowEvent } from "../ui/hooks.ts";
import { OverlayHost } from "../ui/overlays.tsx";
import { Empty, Loading } from "../ui/states.tsx";
import { explain } from "../ui/text.ts";
import { showTheme } from "../ui/theme.ts";
import { InputScope, Inputs } from "../ui/unsaved.tsx";
import { type Opened, type UnsavedForm, type Vault, VaultContext } from "./context.ts";
import { readSettings } from "./settings.ts";
import { useIdle } from "./use-idle.ts";

const FORM_NOT_SAVED = "The open form could not be saved.";
const DIALOG_NOT_SAVED = "What you had typed in the open dialog was not saved.";

interface Props extends Opened {
  /** A vault in the background shows nothing, but still locks when idle. */
  shown: boolean;
  /** `losses` are sentences about what was typed and could not be kept. */
  onLock(reason: string | undefined, losses: string[]): Promise<void>;
}

/** Everything that the page knows of an unlocked vault lives below this component, and goes with it. */
export function OpenVault({ name, session, recovered, shown, onLock }: Props) {
  const { api } = session;
  const [revision, setRevision] = useState(0);
  const [hidden, setHidden] = useState<string>();
  const unsavedForm = useRef<UnsavedForm | undefined>(undefined);
  const [dialogInputs] = useState(() => new Inputs());
  const refresh = () => setRevision((before) => before + 1);

  // Settings that cannot be read must not keep anyone from their entries. A banner reports the failure.
  const loaded = useRequest(async () => readSettings(await api.settings(), session.overrides), [revision]);
  const settings = loaded.value ?? readSettings({}, session.overrides);

  async function lock(reason?: string) {
    // The form may hold the only copy of a new password, and saving it can be undone.
    const failure = await unsavedForm.current?.save().catch((error: unknown) => explain(error));
    const saved = await Promise.all(
      dialogInputs.changed().map(({ save }) =>
        save?.().then(
          () => true,
          () => false,
        ),
      ),
    );
    const losses = [
      ...(failure ? [`${FORM_NOT_SAVED} ${failure}`] : []),
      ...(saved.every(Boolean) ? [] : [DIALOG_NOT_SAVED]),
    ];
    await onLock(reason, losses);
  }

  useIdle(name === undefined ? 0 : settings.lockMinutes, {
    onIdle: () => lock("Locked because it was not in use."),
    onActive: () => session.keepAlive?.(),
  });

  const latestOnLock = useLatest(onLock);
  useEffect(
    () =>
      session.subscribe((event) => {
        if (event.kind === "changed") refresh();
        if (event.kind !== "locked") return;
        const { reason } = event;
        const losses = [
          ...(unsavedForm.current ? [FORM_NOT_SAVED] : []),
          ...(dialogInputs.changed().length > 0 ? [DIALOG_NOT_SAVED] : []),
        ];
        latestOnLock.current(reason, losses);
      }),
    [session],
  );

  useWindowEvent("beforeunload", (event) => unsavedForm.current && event.preventDefault());

  useLayoutEffect(() => {
    if (shown && loaded.value) showTheme(loaded.value.theme, { remember: name !== undefined });
  }, [shown, loaded.value?.theme]);

  const vault: Vault = {
    name,
    session,
    recovered,
    api,
    settings,
    hidden,
    setHidden(token) {
      setHidden(token);
      refresh();
    },
    revision,
    refresh,
    unsavedForm,
    lock,
    change: (label, operations, amongHidden) =>
      api.change({ label, operations, hidden: amongHidden ? hidden : undefined }).finally(refresh),
    changeSettings: (changed, credentials) => api.changeSettings({ settings: changed, credentials }).finally(refresh),
    refer: ({ id, trashed }) => ({ entry: id, trashed, hidden }),
  };

  const [crash, retry] = useErrorBoundary();

  if (!shown) return null;
  if (crash) {
    return (
      <main class="lock-screen">
        <Empty icon="warning" title="The app met an error">
          <p role="alert">{explain(crash)} What was saved is safe in the vault.</p>
          <div class="row">
            <Button onClick={retry}>Try again</Button>
            <Button onClick={() => lock()}>Lock</Button>
          </div>
        </Empty>
      </main>
    );
  }
  if (!loaded.value && loaded.error === undefined) return <Loading />;
  return (
    <VaultContext.Provider value={vault}>
      <InputScope inputs={dialogInputs}>
        <OverlayHost>
          <Panes failure={loaded.error} />
        </OverlayHost>
      </InputScope>
    </VaultContext.Provider>
  );
}
