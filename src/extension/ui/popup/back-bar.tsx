import type { ComponentChildren } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { IconButton } from "../../../web/ui/button.tsx";

/** The top of a view that leads back to the list, by its button or by the left arrow. */
export function BackBar({ onBack, children }: { onBack(): void; children: ComponentChildren }) {
  useLayoutEffect(() => {
    document.querySelector<HTMLElement>("header button")?.focus();
    const onKey = ({ key, target }: KeyboardEvent) =>
      key === "ArrowLeft" && !(target as Element).matches("input") && onBack();
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
  return (
    <header class="row">
      <IconButton icon="back" label="Back" onClick={onBack} />
      {children}
    </header>
  );
}
