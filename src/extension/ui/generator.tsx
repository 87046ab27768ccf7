// A suggested password, and the controls that adjust it.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { SecretText } from "../../web/entry/secret-text.tsx";
import { IconButton } from "../../web/ui/button.tsx";
import { useAnswer } from "./hooks.ts";
import { Problem } from "./parts.tsx";

type Adjustments = { length?: number; symbols?: boolean };
type Suggestion = { password: string; least: number; most: number };

const [SHORTEST, LONGEST] = [8, 64];

interface Props<T> {
  suggest(adjustments: Adjustments): Promise<T>;
  actions(suggestion: T): ComponentChildren;
}

export function Generator<T extends Suggestion>({ suggest, actions }: Props<T>) {
  const [adjustments, adjust] = useState<Adjustments>({});
  const { value, error } = useAnswer(() => suggest(adjustments), [adjustments]);
  if (!value) return <Problem error={error} />;
  const { password, least, most } = value;
  const [min, max] = [Math.max(least, Math.min(SHORTEST, most)), Math.min(most, Math.max(LONGEST, least))];
  const length = adjustments.length ?? password.length;
  const symbols = /[^a-z\d]/i.test(password);
  return (
    <div class="generator stack">
      <div class="suggestion">
        <output aria-label="Suggested password">
          <SecretText text={password} />
        </output>
        <IconButton icon="sync" label="Suggest another" onClick={() => adjust({ ...adjustments })} />
      </div>
      <div class="row">
        <input
          type="range"
          aria-label="Length"
          min={min}
          max={max}
          value={length}
          disabled={min >= max}
          onInput={({ currentTarget }) => adjust({ ...adjustments, length: currentTarget.valueAsNumber })}
        />
        <span class="hint length">Length {length}</span>
        <label class="checkbox">
          <input
            type="checkbox"
            checked={symbols}
            onChange={({ currentTarget }) => adjust({ length, symbols: currentTarget.checked })}
          />
          Symbols
        </label>
      </div>
      {actions(value)}
    </div>
  );
}
