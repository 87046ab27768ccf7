// Browsers edit what a masked box shows, not what it holds: they copy, drag, transpose and count its dots.
import type { TargetedEvent } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { clearWhenDue } from "./clipboard.ts";
import { keysOf } from "./keys.ts";
import { useOverlays } from "./overlays.tsx";
import { withoutStrayBreaks } from "./text.ts";
import { UndoHistory } from "./undo-history.ts";

type Box = HTMLInputElement | HTMLTextAreaElement;
type BoxEvent<E extends Event> = TargetedEvent<Box, E>;

const DOT = "•";
const PASTING = /^insertFrom(Paste|Drop)/;
const STEP_BY_KEYS: Record<string, number> = { "Mod+Z": -1, "Mod+Shift+Z": 1, "Mod+Y": 1 };
const STEP_BY_INPUT: Record<string, number> = { historyUndo: -1, historyRedo: 1 };

/** The part of `after` that is new. */
function insertion(before: string, after: string): string {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (end < shorter - start && before.at(-1 - end) === after.at(-1 - end)) end++;
  return after.slice(start, after.length - end);
}

/** A dot that is typed, or pasted among other characters, is the user's own. Any other was read off a mask. */
function comesFromMask(inputType: string, inserted: string): boolean {
  if (!inserted.includes(DOT) || inputType === "" || inputType === "insertText") return false;
  return !PASTING.test(inputType) || inserted.replaceAll(DOT, "").trim() === "";
}

/** Takes out the line breaks that came with one pasted line, unless it joins other lines. */
function tidyPaste(box: Box, inserted: string): void {
  const breaksIn = (text: string) => text.split("\n").length - 1;
  if (withoutStrayBreaks(inserted) === inserted || breaksIn(box.value) > breaksIn(inserted)) return;
  const caret = (box.selectionEnd ?? 0) - breaksIn(inserted);
  box.value = box.value.replaceAll("\n", "");
  box.setSelectionRange(caret, caret);
}

/** The value and the handlers of any input or text area that can be masked. */
export function useMaskedBox(value: string, onChange: (value: string) => void, masked: boolean) {
  const { warn } = useOverlays();
  // The browser's own history replays edits, which garbles a value that the app has set in between.
  const [history] = useState(() => new UndoHistory(value));
  useLayoutEffect(() => history.record(value), [value]);
  const pasted = useRef("");

  function notePasted(transfer: DataTransfer | null): void {
    pasted.current = transfer?.getData("text/plain").replace(/\r\n?/g, "\n") ?? "";
  }

  function showCurrent(box: Box): void {
    box.value = history.current.value;
    box.setSelectionRange(history.current.caret, history.current.caret);
    onChange(history.current.value);
  }

  function accept(box: Box, inputType: string): void {
    history.record(box.value, box.selectionEnd ?? undefined, inputType);
    onChange(box.value);
  }

  function travel(event: BoxEvent<Event>, step: number | undefined): void {
    if (!step) return;
    event.preventDefault();
    history.move(step);
    showCurrent(event.currentTarget);
  }

  function onInput({ currentTarget: box, inputType = "" }: BoxEvent<InputEvent>) {
    // Undo in another box goes on into this one, once that has nothing left.
    if (STEP_BY_INPUT[inputType]) return showCurrent(box);
    const inserted = PASTING.test(inputType) ? pasted.current : insertion(history.current.value, box.value);
    if (masked && comesFromMask(inputType, inserted)) {
      warn("That would put the mask's dots in the box, so nothing changed. Reveal the value, and try again.");
      return showCurrent(box);
    }
    if (PASTING.test(inputType)) tidyPaste(box, inserted);
    accept(box, inputType);
  }

  function toClipboard(event: BoxEvent<ClipboardEvent>): void {
    const box = event.currentTarget;
    const selected = box.value.slice(box.selectionStart ?? 0, box.selectionEnd ?? 0);
    if (selected === "" || !event.clipboardData) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", selected);
    // Later, or this very event would count as another copy that replaces ours.
    setTimeout(() => clearWhenDue(selected));
    if (event.type !== "cut") return;
    box.setRangeText("");
    accept(box, "deleteByCut");
  }

  return {
    value,
    onInput,
    onCopy: toClipboard,
    onCut: toClipboard,
    onPaste: (event: ClipboardEvent) => notePasted(event.clipboardData),
    onDrop: (event: DragEvent) => notePasted(event.dataTransfer),
    onKeyDown: (event: BoxEvent<KeyboardEvent>) => travel(event, STEP_BY_KEYS[keysOf(event)]),
    onBeforeInput: (event: BoxEvent<InputEvent>) => travel(event, STEP_BY_INPUT[event.inputType]),
    onDragStart: (event: Event) => masked && event.preventDefault(),
    // An emoji is one dot, which misplaces an input method's text. So meanwhile the style sheet blurs the box instead.
    onCompositionStart: ({ currentTarget }: BoxEvent<Event>) => currentTarget.toggleAttribute("data-composing", true),
    onCompositionEnd: ({ currentTarget }: BoxEvent<Event>) => currentTarget.toggleAttribute("data-composing", false),
  };
}
