// The extension's own windows, which no page can cover or move.
const WIDTH = 400;

export async function openWindow(path: string, height: number): Promise<number | undefined> {
  const { left = 0, top = 0, width = WIDTH } = await chrome.windows.getLastFocused();
  const window = { url: chrome.runtime.getURL(path), type: "popup", width: WIDTH, height } as const;
  // Some desktops refuse a position.
  const placed = chrome.windows.create({ ...window, left: left + Math.round((width - WIDTH) / 2), top: top + 120 });
  return (await placed.catch(() => chrome.windows.create(window)))?.id;
}

let standIn: number | undefined;

/** Opens the popup, or where the browser will not, the same page in a window. */
export async function openPopup(tabId: number): Promise<void> {
  await chrome.action.openPopup().catch(async () => {
    if (standIn !== undefined) await chrome.windows.remove(standIn).catch(() => {});
    standIn = await openWindow(`popup.html?tab=${tabId}`, 510);
  });
}

export async function shortcutName(): Promise<string> {
  return (await chrome.commands.getAll()).find(({ name }) => name === "fill")?.shortcut ?? "";
}
