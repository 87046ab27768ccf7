// The browsers on this machine, and where each looks for a native host.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { isInstalled } from "../../host/system/programs.ts";

export const BROWSER_NAMES = ["chromium", "chrome", "edge", "brave", "firefox"] as const;

export type BrowserName = (typeof BROWSER_NAMES)[number];

interface Known {
  title: string;
  programs: string[];
  /** Its own folder: under the config folder, Application Support, and the local application data. */
  folders: [linux: string, macos: string, windows: string];
  /** Under HKCU\Software. */
  registry: string;
  flatpak: string;
  snap?: string;
}

const KNOWN: Record<BrowserName, Known> = {
  chromium: {
    title: "Chromium",
    programs: ["chromium", "chromium-browser"],
    folders: ["chromium", "Chromium", "Chromium"],
    registry: "Chromium",
    flatpak: "org.chromium.Chromium",
    snap: "chromium",
  },
  chrome: {
    title: "Chrome",
    programs: ["google-chrome", "google-chrome-stable"],
    folders: ["google-chrome", "Google/Chrome", "Google/Chrome"],
    registry: "Google\\Chrome",
    flatpak: "com.google.Chrome",
  },
  edge: {
    title: "Edge",
    programs: ["microsoft-edge", "microsoft-edge-stable"],
    folders: ["microsoft-edge", "Microsoft Edge", "Microsoft/Edge"],
    registry: "Microsoft\\Edge",
    flatpak: "com.microsoft.Edge",
  },
  brave: {
    title: "Brave",
    programs: ["brave-browser", "brave"],
    folders: ["BraveSoftware/Brave-Browser", "BraveSoftware/Brave-Browser", "BraveSoftware/Brave-Browser"],
    registry: "Google\\Chrome",
    flatpak: "com.brave.Browser",
    snap: "brave",
  },
  firefox: {
    title: "Firefox",
    programs: ["firefox", "firefox-esr"],
    folders: ["mozilla/firefox", "Firefox", "Mozilla/Firefox"],
    registry: "Mozilla",
    flatpak: "org.mozilla.firefox",
    snap: "firefox",
  },
};

export interface Machine {
  env: NodeJS.ProcessEnv;
  platform: string;
  /** Coffer's state folder. */
  state: string;
}

/** A place where a browser looks for hosts. */
export interface HostFolder {
  browser: BrowserName;
  folder: string;
  /** On Windows the manifest may be anywhere, and a key below this one names it. */
  registryKey?: string;
}

export const titleOf = (browser: BrowserName) => KNOWN[browser].title;
export const familyOf = (browser: BrowserName) => (browser === "firefox" ? "firefox" : "chromium");

const homeOf = ({ env, platform }: Machine) => (platform !== "win32" && env.HOME) || homedir();
const supportOf = (machine: Machine) => join(homeOf(machine), "Library", "Application Support");

function ownFolder(browser: BrowserName, machine: Machine): string {
  const { env, platform } = machine;
  const [linux, macos, windows] = KNOWN[browser].folders;
  if (platform === "win32") return join(env.LOCALAPPDATA || join(homeOf(machine), "AppData", "Local"), windows);
  if (platform === "darwin") return join(supportOf(machine), macos);
  return join(env.XDG_CONFIG_HOME || join(homeOf(machine), ".config"), linux);
}

function usualFolder(browser: BrowserName, machine: Machine): HostFolder {
  const { platform, state } = machine;
  if (platform === "win32") {
    const { registry } = KNOWN[browser];
    const folder = join(state, "browser", registry.replace("\\", "-"));
    return { browser, folder, registryKey: `HKCU\\Software\\${registry}\\NativeMessagingHosts` };
  }
  if (browser === "firefox") {
    const macos = join(supportOf(machine), "Mozilla", "NativeMessagingHosts");
    return {
      browser,
      folder: platform === "darwin" ? macos : join(homeOf(machine), ".mozilla/native-messaging-hosts"),
    };
  }
  // Except on Linux, Brave looks where Chrome does.
  const owner = browser === "brave" && platform === "darwin" ? "chrome" : browser;
  return { browser, folder: join(ownFolder(owner, machine), "NativeMessagingHosts") };
}

export function hostFolders(browser: BrowserName, machine: Machine, profile?: string): HostFolder[] {
  if (profile === undefined) return [usualFolder(browser, machine)];
  const inProfile = { browser, folder: resolve(profile, "NativeMessagingHosts") };
  // These have one place for all profiles.
  return browser === "firefox" || machine.platform === "win32"
    ? [inProfile, usualFolder(browser, machine)]
    : [inProfile];
}

/** What stands between a browser in a sandbox and the host, if it is installed in one. */
export function sandboxOf(browser: BrowserName, machine: Machine): string | undefined {
  const { title, flatpak, snap } = KNOWN[browser];
  const has = (...path: string[]) => machine.platform === "linux" && existsSync(join(homeOf(machine), ...path));
  const remedy = `Install ${title} from its own package instead.`;
  if (has(".var/app", flatpak)) return `The Flatpak of ${title} cannot start a program outside its sandbox. ${remedy}`;
  if (!snap || !has("snap", snap)) return undefined;
  if (browser !== "firefox") return `The Snap of ${title} cannot start a program outside its sandbox. ${remedy}`;
  return (
    "The Snap of Firefox asks once whether it may start the host. If that was refused, run: " +
    "flatpak permission-set webextensions coffer_vault.browser snap.firefox yes"
  );
}

/** Whether the only copy of the browser that has been used is in a sandbox that no host can be reached from. */
export function isCutOff({ browser, folder }: HostFolder, machine: Machine): boolean {
  const { flatpak, snap } = KNOWN[browser];
  const has = (...path: string[]) => existsSync(join(homeOf(machine), ...path));
  if (machine.platform !== "linux" || folder !== usualFolder(browser, machine).folder) return false;
  if (browser !== "firefox") {
    return sandboxOf(browser, machine) !== undefined && !existsSync(join(ownFolder(browser, machine), "Local State"));
  }
  const hasOther = has(".mozilla/firefox") || existsSync(ownFolder(browser, machine)) || has("snap", snap ?? browser);
  return has(".var/app", flatpak) && !hasOther;
}

export function findBrowsers(machine: Machine): BrowserName[] {
  return BROWSER_NAMES.filter(
    (browser) =>
      existsSync(ownFolder(browser, machine)) ||
      (browser === "firefox" && existsSync(join(homeOf(machine), ".mozilla/firefox"))) ||
      KNOWN[browser].programs.some(isInstalled) ||
      sandboxOf(browser, machine) !== undefined,
  );
}
