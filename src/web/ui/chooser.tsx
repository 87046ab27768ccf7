import type { ComponentChildren, TargetedEvent } from "preact";
import { useId, useLayoutEffect, useState } from "preact/hooks";
import { Icon } from "./icon.tsx";
import { PRIVATE_TYPING } from "./inputs.tsx";
import { useMaskedBox } from "./masked-box.ts";

export interface Choice {
  key: string;
  content: ComponentChildren;
  choose(): void;
}

interface Props {
  label: string;
  text: string;
  onText(text: string): void;
  choices: Choice[];
  /** Sees each key first, with the position of the choice that is marked. */
  onKeyDown?(event: KeyboardEvent, at: number): void;
  masked?: boolean;
}

/** A search box above a short list that the arrow keys move through. */
export function Chooser({ label, text, onText, choices, onKeyDown, masked }: Props) {
  const id = useId();
  const [wanted, setWanted] = useState(0);
  const at = Math.min(wanted, choices.length - 1);
  useLayoutEffect(() => setWanted(0), [text]);
  useLayoutEffect(() => void document.getElementById(`${id}-${at}`)?.scrollIntoView({ block: "nearest" }), [at]);

  const box = useMaskedBox(text, onText, masked ?? false);

  function move(event: TargetedEvent<HTMLInputElement, KeyboardEvent>) {
    if (event.isComposing) return;
    box.onKeyDown(event);
    onKeyDown?.(event, at);
    if (event.defaultPrevented) return;
    if (event.key === "Enter") choices[at]?.choose();
    else if (event.key === "ArrowDown") setWanted((at + 1) % (choices.length || 1));
    else if (event.key === "ArrowUp") setWanted(at > 0 ? at - 1 : Math.max(0, choices.length - 1));
    else return;
    event.preventDefault();
  }

  return (
    <div class="chooser">
      <div class="chooser-search">
        <Icon name="search" />
        <input
          type="text"
          role="combobox"
          class={masked ? "masked" : undefined}
          aria-label={label}
          placeholder={label}
          aria-expanded={choices.length > 0}
          aria-controls={id}
          aria-activedescendant={at < 0 ? undefined : `${id}-${at}`}
          {...box}
          onKeyDown={move}
          autofocus
          {...PRIVATE_TYPING}
        />
      </div>
      <div id={id} role="listbox" aria-label="Matches" hidden={choices.length === 0}>
        {choices.map(({ key, content, choose }, index) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents: the search box takes the keys
          <div
            key={key}
            id={`${id}-${index}`}
            role="option"
            tabIndex={-1}
            aria-selected={index === at}
            onClick={choose}
            onPointerMove={() => setWanted(index)}
          >
            {content}
          </div>
        ))}
      </div>
    </div>
  );
}
