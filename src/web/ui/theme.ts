// The theme is a setting of the vault. The browser remembers the last one, for the lock screen.
const KEY = "coffer-theme";

export function showTheme(theme: string, { remember }: { remember: boolean }): void {
  document.documentElement.dataset.theme = theme;
  if (!remember) return;
  withStorage((storage) => (theme === "system" ? storage.removeItem(KEY) : storage.setItem(KEY, theme)));
}

export function showLastTheme(): void {
  withStorage((storage) => showTheme(storage.getItem(KEY) ?? "system", { remember: false }));
}

function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {
    // A browser may refuse storage. The lock screen then follows the system.
  }
}
