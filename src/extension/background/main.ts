// The background: a service worker in Chromium, and an event page in Firefox. It holds no key and no copy of the vault.
// Each file serves its own messages and listens for its own events.
import "../passkeys/ceremonies.ts";
import "./badge.ts";
import "./popup.ts";
import "./shortcut.ts";
import "./words.ts";
import { listen } from "./router.ts";

listen();
