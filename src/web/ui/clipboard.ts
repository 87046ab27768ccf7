import type { Overlays } from "./overlays.tsx";

let timeoutMs = 30_000;
/** Ends the watch over the last copy. */
let watch = new AbortController();

/** For a device whose config has its own time. 0 is never. */
export function clearCopiesAfter(milliseconds: number): void {
  timeoutMs = milliseconds;
}

/** Makes the last copy due now. */
let hurry = () => {};
let onCopy: ((text: string) => void) | undefined;

/** For a lock. */
export const clearCopy = () => hurry();

/** Until the function that this returns is called. */
export function tellOfCopies(listener: typeof onCopy): () => void {
  onCopy = listener;
  return () => {
    if (onCopy === listener) onCopy = undefined;
  };
}

function watchAnew(): AbortController {
  watch.abort();
  watch = new AbortController();
  return watch;
}

/** Takes a promise because Safari lets a page write only while the click is still being handled. */
async function write(text: Promise<string>): Promise<void> {
  if (!navigator.clipboard) throw new Error("this browser lets only https and local pages use the clipboard");
  if (typeof ClipboardItem === "undefined") return navigator.clipboard.writeText(await text);
  const blob = text.then((value) => new Blob([value], { type: "text/plain" }));
  // `blob` comes first so that a failure to fetch is the one reported.
  await Promise.all([blob, navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })])]);
}

/** Whether the page may read the clipboard unasked. Undefined in browsers that never let it. */
export async function readingPermission(): Promise<PermissionState | undefined> {
  try {
    return (await navigator.permissions.query({ name: "clipboard-read" as PermissionName })).state;
  } catch {
    return undefined;
  }
}

/** Enough to recognise a copy without keeping it past a lock. Windows changes line ends. */
function checksum(text: string): number {
  return [...text.replaceAll("\r", "")].reduce((sum, letter) => (sum * 257 + letter.charCodeAt(0)) % 65_521, 1);
}

/**
 * Clears the clipboard at the first chance after the timeout or a lock, if it is known to hold this copy still: because the
 * page may read it, or because the user has had no way to copy anything else.
 */
function clearLater(copied: number, watching: AbortController): void {
  const { signal } = watching;
  let due = timeoutMs > 0 ? Date.now() + timeoutMs : Number.POSITIVE_INFINITY;
  let mayBeReplaced = !document.hasFocus();

  async function clearIfDue(event?: Event): Promise<void> {
    if (signal.aborted || !document.hasFocus()) return;
    const mayRead = (await readingPermission()) === "granted";
    // Without that permission a browser lets a page write only in answer to a click or a key.
    if (!mayRead && (event ? event.type === "focus" : !navigator.userActivation?.isActive)) return;
    const isOurs = mayRead ? checksum(await navigator.clipboard.readText()) === copied : !mayBeReplaced;
    if (isOurs && !signal.aborted) await navigator.clipboard.writeText("");
    watching.abort();
  }
  // After a refusal there is the next chance.
  const tryToClear = (event?: Event) => clearIfDue(event).catch(() => {});

  if (timeoutMs > 0) setTimeout(tryToClear, timeoutMs);
  hurry = () => {
    due = 0;
    tryToClear();
  };
  for (const type of ["focus", "click", "keyup"]) {
    addEventListener(type, (event) => Date.now() >= due && tryToClear(event), { signal });
  }
  for (const type of ["blur", "copy", "cut", "contextmenu"]) {
    addEventListener(type, () => (mayBeReplaced = true), { signal });
  }
}

/** For a secret that has reached the clipboard by the browser's own Copy or Cut. */
export function clearWhenDue(text: string): void {
  clearLater(checksum(text), watchAnew());
  onCopy?.(text);
}

/** `keep` is for a secret that cannot be copied again. */
export function copy(
  { attempt, notify }: Overlays,
  what: string,
  text: string | Promise<string>,
  { keep = false } = {},
): Promise<void> {
  return attempt(async () => {
    // First, because this very click would otherwise clear the last copy, and perhaps the new one.
    const watching = watchAnew();
    await write(Promise.resolve(text));
    if (!keep) {
      clearLater(checksum(await text), watching);
      onCopy?.(await text);
    }
    notify(`Copied ${what}`, { label: "Clear clipboard", run: () => navigator.clipboard.writeText("") });
  });
}
