// The native host: the program that a browser starts for an extension. It holds no key, and asks the agent.
import { CofferError } from "../vault/errors.ts";
import { frame, readMessages } from "./framing.ts";
import type { Protocol } from "./protocol.ts";
import type { Surroundings } from "./vault-link.ts";

/** By the word that the launcher gives. */
const PROTOCOLS: Record<string, () => Promise<{ default: Protocol }>> = {
  coffer: () => import("./coffer-protocol.ts"),
  keepassxc: () => import("./keepassxc/protocol.ts"),
};

/** Answers until the browser closes the port. */
export async function runHost(protocol: string, surroundings: Surroundings): Promise<void> {
  const load = PROTOCOLS[protocol];
  if (!load) throw new CofferError("invalid", "a browser starts this program", { hint: 'see "coffer help browser"' });
  const speaker = (await load()).default(surroundings, (message) => void process.stdout.write(frame(message)));
  const underWay = new Set<Promise<unknown>>();
  for await (const message of readMessages(process.stdin)) {
    if (message instanceof CofferError) speaker.refuse(message);
    else {
      const answering = speaker.answer(message).catch((error) => speaker.refuse(error));
      underWay.add(answering);
      void answering.finally(() => underWay.delete(answering));
    }
  }
  await Promise.all(underWay);
}
