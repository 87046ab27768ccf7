// The background: a service worker in Chromium, and an event page in Firefox. It holds no key and no copy of the vault.
import { host } from "./host.ts";
import { call, listen, serve } from "./router.ts";

serve("own", { status: call({}, () => host.status()) });
listen();
