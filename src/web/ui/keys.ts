/** Names a key press, such as `Mod+K`, `Shift+L` or `?`. `Mod` is Ctrl or ⌘. */
export function keysOf(event: KeyboardEvent): string {
  // Enter and Escape then belong to the input method.
  if (event.isComposing) return "";
  // A Mac has no Delete key.
  if (event.metaKey && event.key === "Backspace") return "Delete";
  // Browsers' autofill sends events without a key.
  const key = event.key ?? "";
  const isLetter = /^\p{L}$/u.test(key);
  return [
    (event.ctrlKey || event.metaKey) && "Mod",
    event.altKey && "Alt",
    event.shiftKey && isLetter && "Shift",
    isLetter ? key.toUpperCase() : key,
  ]
    .filter(Boolean)
    .join("+");
}

export function isTyping({ target }: KeyboardEvent): boolean {
  return target instanceof Element && target.matches("input, textarea, select");
}
