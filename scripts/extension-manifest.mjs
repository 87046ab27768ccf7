// The extension's manifest, for each family of browsers.
import { manifest } from "./project.mjs";

/** A public key, which fixes the id of the unpacked build. Nothing is signed with it, and its other half was not kept. */
const KEY =
  "MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAmQcLtTY8vEKuWvTm2PA0LizGmS1tlatEGhix5cRtSYw3z8IodIwXupof5oRjHn5JM8VvSlHU3eg93BSJMTeD+ySkxpyopp77rNX+DlQhdCvcl5VxOG47fzXSFXD9/U1uMUOvJI1jdOMLOBhwB+/tP0ooxGbgRugwnLN0MGwl+oCmUfnADHZ9vBeNkarMN3NsM8vKBgYWyRWUOOcehn4tLfAC7v8YOIuMPmBwiRHlSY4l6Eu3YKGePPjES+wVkfT/UiOZNCMyaDtU1wa6kNbQ2zYcnHN9fv1fJ1G6+znAFNk+Mla/rniPGv+Ylf2Nv1N9LWGraNBggD4FEWVhIJbI/wIDAQAB";

const WEB = ["https://*/*", "http://*/*"];

export const ICON_SIZES = [16, 32, 48, 128];

/** Scripts in web pages, by their source in src/extension. A further one, as for the MAIN world, is a further line. */
export const CONTENT_SCRIPTS = {
  page: { source: "page/main.ts", run_at: "document_start", all_frames: true, match_origin_as_fallback: true },
  "passkey-relay": { source: "passkeys/relay.ts", run_at: "document_start", all_frames: true },
  "passkey-page": { source: "passkeys/page-world.ts", run_at: "document_start", all_frames: true, world: "MAIN" },
};

/** The extension's own pages: NAME.html runs the source. */
export const PAGES = {
  popup: "ui/popup/main.tsx",
  menu: "ui/menu.tsx",
  offer: "ui/offer.tsx",
  confirm: "ui/confirm.tsx",
  passkey: "passkeys/window.tsx",
};

// No source names a host, so the extension can make no network request.
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'";

const FAMILIES = {
  chromium: { key: KEY, minimum_chrome_version: "127", background: { service_worker: "background.js" } },
  firefox: {
    background: { scripts: ["background.js"] },
    browser_specific_settings: {
      gecko: {
        id: "browser@coffer-vault",
        strict_min_version: "140.0",
        data_collection_permissions: { required: ["none"] },
      },
    },
  },
};

export const FAMILY_NAMES = Object.keys(FAMILIES);

export function manifestFor(family) {
  const icons = Object.fromEntries(ICON_SIZES.map((size) => [size, `icon-${size}.png`]));
  return {
    manifest_version: 3,
    name: "Coffer",
    version: manifest.version,
    description: "Fills logins, codes, cards and passkeys from the Coffer vault on this computer.",
    permissions: ["nativeMessaging", "contextMenus", "webNavigation"],
    host_permissions: WEB,
    content_scripts: Object.entries(CONTENT_SCRIPTS).map(([name, { source: _, ...options }]) => ({
      matches: WEB,
      js: [`${name}.js`],
      ...options,
    })),
    icons,
    action: { default_popup: "popup.html", default_icon: icons },
    // In Chromium the address changes with each start, so that no page can probe for the extension. Firefox's always does.
    web_accessible_resources: [
      { resources: ["menu.html", "offer.html"], matches: WEB, ...(family === "chromium" && { use_dynamic_url: true }) },
    ],
    commands: { fill: { suggested_key: { default: "Alt+Shift+L" }, description: "Fill the login" } },
    content_security_policy: { extension_pages: POLICY },
    ...FAMILIES[family],
  };
}
