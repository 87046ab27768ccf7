import { useId, useState } from "preact/hooks";
import { IconButton } from "./button.tsx";
import { Labelled, PRIVATE_TYPING } from "./inputs.tsx";
import { keysOf } from "./keys.ts";

const MOST_SUGGESTIONS = 200;
const NOTHING_TYPED = { text: "", isLast: false };

/** What is being typed counts among `tags` at once. Enter, a comma or leaving the box starts the next tag. */
export function TagInput({
  tags,
  onChange,
  known,
  autofocus,
}: {
  tags: string[];
  onChange(tags: string[]): void;
  known: string[];
  autofocus?: boolean;
}) {
  const [{ text, isLast }, setTyped] = useState(NOTHING_TYPED);
  const list = useId();
  const finished = isLast ? tags.slice(0, -1) : tags;
  const commit = () => setTyped(NOTHING_TYPED);
  function type(text: string) {
    const tag = text.trim();
    const isLast = tag !== "" && !finished.includes(tag);
    setTyped({ text, isLast });
    onChange(isLast ? [...finished, tag] : finished);
  }
  function onKeyDown(event: KeyboardEvent) {
    if (event.isComposing) return;
    if (event.key === "Backspace" && text === "") onChange(tags.slice(0, -1));
    if (text === "" || (keysOf(event) !== "Enter" && event.key !== ",")) return;
    event.preventDefault();
    event.stopPropagation();
    commit();
  }
  return (
    <Labelled label="Tags">
      {(link) => (
        <div class="tag-input">
          {finished.map((tag) => (
            <span key={tag} class="chip">
              <span class="clipped">{tag}</span>
              <IconButton
                icon="close"
                label={`Remove the tag ${tag}`}
                onClick={() => onChange(tags.filter((other) => other !== tag))}
              />
            </span>
          ))}
          <input
            type="text"
            list={list}
            placeholder="Add a tag"
            value={text}
            onInput={(event) => type(event.currentTarget.value)}
            onKeyDown={onKeyDown}
            onBlur={commit}
            autofocus={autofocus}
            {...PRIVATE_TYPING}
            {...link}
          />
          <datalist id={list}>
            {known
              .filter((tag) => !finished.includes(tag))
              .slice(0, MOST_SUGGESTIONS)
              .map((tag) => (
                <option key={tag} value={tag} />
              ))}
          </datalist>
        </div>
      )}
    </Labelled>
  );
}
