import type { ComponentChildren } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { useAppState } from "../session/context.ts";
import { useLatest } from "../ui/hooks.ts";
import { Loading } from "../ui/states.tsx";

const RETRY_MS = 750;

/** Enters the vault as soon as it is unlocked elsewhere, and shows its lock screen until then. */
export function Joining({ name, children }: { name: string; children: ComponentChildren }) {
  const app = useLatest(useAppState());
  const { join } = app.current.gateway;
  const [isLocked, setLocked] = useState(!join);
  useLayoutEffect(() => {
    let wanted = true;
    async function look(): Promise<void> {
      if (!join || !wanted) return;
      const session = await join(name).catch(() => undefined);
      if (!wanted) return session?.leave?.();
      session?.keepAlive?.();
      if (session) return app.current.enter({ name, session });
      setLocked(true);
      setTimeout(look, RETRY_MS);
    }
    void look();
    return () => {
      wanted = false;
    };
  }, []);
  return isLocked ? children : <Loading />;
}
