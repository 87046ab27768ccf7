// The entry that the app's address names, as it does when the browser extension opens one.
let wanted = new URLSearchParams(location.search).get("entry");

/** Gives it once, so that a later unlock does not open it again. */
export function takeFirstEntry(): { id: string; trashed: false } | undefined {
  const id = wanted;
  wanted = null;
  return id && /^[0-9a-f]{32}$/.test(id) ? { id, trashed: false } : undefined;
}
