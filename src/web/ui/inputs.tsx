import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import { IconButton } from "./button.tsx";
import { useMaskedBox } from "./masked-box.ts";

/** Spelling services send what is typed to their makers, form history stores it, and autocorrection changes it. */
export const PRIVATE_TYPING = {
  autocomplete: "off",
  autocapitalize: "off",
  // Spelt so, it is set as an attribute. As the property `autocorrect`, "off" would mean true.
  autoCorrect: "off",
  writingsuggestions: "false",
  spellcheck: false,
} as const;

interface Control<T> {
  label: string;
  hint?: ComponentChildren;
  value: T;
  onChange(value: NoInfer<T>): void;
  disabled?: boolean;
  autofocus?: boolean;
}

interface TextProps extends Control<string> {
  required?: boolean;
  placeholder?: string;
}

export function Labelled(props: {
  label: string;
  hint?: ComponentChildren;
  children(link: { id: string; "aria-describedby"?: string }): ComponentChildren;
}) {
  const id = useId();
  const hintId = props.hint ? `${id}-hint` : undefined;
  return (
    <div class="labelled">
      <label for={id}>{props.label}</label>
      {props.children({ id, "aria-describedby": hintId })}
      {props.hint && (
        <div class="hint" id={hintId}>
          {props.hint}
        </div>
      )}
    </div>
  );
}

const MOST_SUGGESTIONS = 200;

export function TextInput({ label, hint, onChange, suggestions, ...rest }: TextProps & { suggestions?: string[] }) {
  const list = useId();
  const typed = rest.value.toLowerCase();
  const fitting = suggestions?.filter((one) => one.toLowerCase().includes(typed)).slice(0, MOST_SUGGESTIONS);
  return (
    <Labelled label={label} hint={hint}>
      {(link) => (
        <>
          <input
            type="text"
            list={fitting && list}
            onInput={(event) => onChange(event.currentTarget.value)}
            {...PRIVATE_TYPING}
            {...link}
            {...rest}
          />
          {fitting && (
            <datalist id={list}>
              {fitting.map((one) => (
                <option key={one} value={one} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Labelled>
  );
}

export function TextArea({ label, hint, onChange, ...rest }: TextProps & { rows: number; class?: string }) {
  return (
    <Labelled label={label} hint={hint}>
      {(link) => (
        <textarea onInput={(event) => onChange(event.currentTarget.value)} {...PRIVATE_TYPING} {...link} {...rest} />
      )}
    </Labelled>
  );
}

export function SecretInput({ label, hint, value, onChange, ...rest }: TextProps) {
  const [shown, setShown] = useState(false);
  const box = useMaskedBox(value, onChange, !shown);
  const type = shown ? ({ type: "text" } as const) : ({ type: "password" } as const);
  return (
    <Labelled label={label} hint={hint}>
      {(link) => (
        <div class="with-buttons">
          <input {...box} {...type} {...PRIVATE_TYPING} {...link} {...rest} />
          <IconButton
            icon={shown ? "eyeOff" : "eye"}
            label="Show what is typed"
            aria-pressed={shown}
            onClick={() => setShown(!shown)}
          />
        </div>
      )}
    </Labelled>
  );
}

export function Checkbox({ label, hint, value, onChange, ...rest }: Control<boolean>) {
  return (
    <label class="checkbox">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} {...rest} />
      <span>
        {label}
        {hint && <span class="hint">{hint}</span>}
      </span>
    </label>
  );
}

type Options<T> = readonly (readonly [value: T, label: string])[];

export function Select<T extends string>({
  label,
  hint,
  options,
  onChange,
  ...rest
}: Control<T> & { options: Options<T> }) {
  return (
    <Labelled label={label} hint={hint}>
      {(link) => (
        <select onChange={(event) => onChange(event.currentTarget.value as T)} {...link} {...rest}>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}

/** A few choices side by side. They are radio buttons, so the arrow keys work. */
export function Segments<T extends string>({
  label,
  options,
  value,
  onChange,
  disabled,
}: Control<T> & { options: Options<T> }) {
  const name = useId();
  return (
    <fieldset class="segments" aria-label={label} disabled={disabled}>
      {options.map(([option, text]) => (
        <label key={option}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          {text}
        </label>
      ))}
    </fieldset>
  );
}

export function FileInput({
  label,
  hint,
  onChange,
  ...rest
}: Omit<Control<File | undefined>, "value"> & { required?: boolean }) {
  return (
    <Labelled label={label} hint={hint}>
      {(link) => (
        <input type="file" onChange={(event) => onChange(event.currentTarget.files?.[0])} {...link} {...rest} />
      )}
    </Labelled>
  );
}
