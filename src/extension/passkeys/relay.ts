// Carries a page's passkey requests to the background, with what only the frame itself can tell. The page cannot reach
// into this script.
import { ANSWERED, ASKED, PORT_NAME, type Verdict, WITHDRAWN } from "./wire.ts";

const LONGEST_REQUEST = 500_000;

const ports = new Map<unknown, chrome.runtime.Port>();

/** Undefined where the browser does not tell, as in Firefox. */
function policyAllows(feature: string): boolean | undefined {
  type Policy = { allowsFeature(feature: string): boolean };
  const { permissionsPolicy, featurePolicy } = document as { permissionsPolicy?: Policy; featurePolicy?: Policy };
  return (permissionsPolicy ?? featurePolicy)?.allowsFeature(feature);
}

function read(event: Event): Record<string, unknown> | undefined {
  const { detail } = event as CustomEvent;
  try {
    return typeof detail === "string" && detail.length <= LONGEST_REQUEST ? JSON.parse(detail) : undefined;
  } catch {
    return undefined;
  }
}

function withdraw(id: unknown): void {
  ports.get(id)?.disconnect();
  ports.delete(id);
}

function pass(event: Event): void {
  const request = read(event);
  // The extension has no id once it has been removed or updated.
  if (!request || !chrome.runtime?.id) return;
  const { id, kind, mediation, options } = request;
  const answer = (verdict: Verdict) => {
    withdraw(id);
    dispatchEvent(new CustomEvent(ANSWERED, { detail: JSON.stringify({ id, verdict }) }));
  };
  withdraw(id);
  const port = chrome.runtime.connect({ name: PORT_NAME });
  ports.set(id, port);
  port.onMessage.addListener(answer);
  port.onDisconnect.addListener(() => answer({ handOver: true }));
  port.postMessage({
    request: { kind, mediation, options },
    isPermitted: policyAllows(kind === "create" ? "publickey-credentials-create" : "publickey-credentials-get"),
    isActivated: navigator.userActivation.isActive,
    isVisible: document.visibilityState === "visible",
  });
  event.preventDefault();
}

if (isSecureContext) {
  addEventListener(ASKED, pass);
  addEventListener(WITHDRAWN, (event) => withdraw(read(event)?.id));
}
