// The protocol of Coffer's own extension: numbered requests, and events.
import * as s from "../api/schemas.ts";
import { errorToWire, ProofNeeded } from "../api/wire.ts";
import { hasCode } from "../vault/errors.ts";
import { hostCalls } from "./calls.ts";
import type { Protocol } from "./protocol.ts";
import { domainsSharedWith } from "./site-rules.ts";
import { type Surroundings, VaultLink } from "./vault-link.ts";
import type { Failure, HostMessage } from "./wire.ts";

const REQUEST = s.object({ id: s.number(), name: s.string(), params: s.optional(s.json), passphrase: s.text });

function failureOf(error: unknown): Failure {
  const { code, message } = errorToWire(error);
  return { code: error instanceof ProofNeeded ? "needs-passphrase" : code, message };
}

/** Adds to a request's frame the domains that share its logins. The host reads that list, so the key holder need not. */
async function withSharedDomains(params: unknown, { config }: Surroundings): Promise<unknown> {
  const { frame } = (params ?? {}) as { frame?: { url?: unknown } };
  if (typeof frame?.url !== "string" || !URL.canParse(frame.url)) return params;
  let shared: string[] = [];
  try {
    shared = domainsSharedWith((await config()).values["site-rules"], new URL(frame.url).hostname);
  } catch (error) {
    // Filling goes on without the list. `coffer browser status` names the fault.
    if (!hasCode(error, "invalid")) throw error;
  }
  return { ...(params as object), frame: { ...frame, shared } };
}

const speak: Protocol = (surroundings, send: (message: HostMessage) => void) => {
  const link = new VaultLink(surroundings, "browser");
  link.onEvent = (event) => send({ event });

  async function run(name: string, params: unknown, passphrase: string | undefined): Promise<unknown> {
    const proof = passphrase === undefined ? undefined : { passphrase };
    const calls: Record<string, (params: never) => unknown> = hostCalls(link, link.apiWith(proof), surroundings);
    if (Object.hasOwn(calls, name)) return calls[name]?.(params as never);
    const result = await link.request(name, await withSharedDomains(params, surroundings), proof);
    if (["keepLogin", "keepSuggestion", "createPasskey"].includes(name)) {
      // A page is waiting for what was saved, and a hook may take any time.
      surroundings.afterSet(result as { path: string }).catch(() => {});
    }
    return result;
  }

  return {
    async answer(message) {
      const { id, name, params, passphrase } = s.checked("the message", REQUEST, message);
      try {
        send({ id, result: await run(name, params, passphrase) });
      } catch (error) {
        send({ id, error: failureOf(error) });
      }
    },
    refuse: (error) => send({ error: failureOf(error) }),
  };
};

export default speak;
