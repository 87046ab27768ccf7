// The protocol of Coffer's own extension: numbered requests, and events.
import { ProofNeeded } from "../agent/client.ts";
import * as s from "../api/schemas.ts";
import { errorToWire } from "../api/wire.ts";
import { hostCalls } from "./calls.ts";
import type { Protocol } from "./protocol.ts";
import { VaultLink } from "./vault-link.ts";
import type { Failure, HostMessage } from "./wire.ts";

const REQUEST = s.object({ id: s.number(), name: s.string(), params: s.optional(s.json), passphrase: s.text });

function failureOf(error: unknown): Failure {
  const { code, message } = errorToWire(error);
  return { code: error instanceof ProofNeeded ? "needs-passphrase" : code, message };
}

const speak: Protocol = (surroundings, send: (message: HostMessage) => void) => {
  const link = new VaultLink(surroundings, "browser");
  link.onEvent = (event) => send({ event });
  const calls = new Map<string, (params: never) => unknown>(Object.entries(hostCalls(link, surroundings)));
  return {
    async answer(message) {
      const { id, name, params, passphrase } = s.checked("the message", REQUEST, message);
      try {
        const own = calls.get(name);
        const proof = passphrase === undefined ? undefined : { passphrase };
        send({ id, result: await (own ? own(params as never) : link.request(name, params, proof)) });
      } catch (error) {
        send({ id, error: failureOf(error) });
      }
    },
    refuse: (error) => send({ error: failureOf(error) }),
  };
};

export default speak;
