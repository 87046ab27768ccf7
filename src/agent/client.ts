// The way to a key holder. Every quick command passes through here, so it loads nothing native.
import { existsSync, readFileSync } from "node:fs";
import { Caller } from "../api/calls.ts";
import type { SessionEvent } from "../api/session-event.ts";
import { CofferError, hasCode } from "../vault/errors.ts";
import type { OnProgress } from "../vault/types.ts";
import { Channel } from "./channel.ts";
import { CONTACT, type Contact, endpointIn, inPrivateFolder, SOCKET } from "./folder.ts";
import { type Answer, build, type Greeting, type Locked, type Order } from "./protocol.ts";
import { connectQuickly } from "./quick-socket.ts";

/** The agent may be in the middle of a backup or a rotation. */
const PATIENCE_MS = 60_000;

/** One connection to a key holder: the agent's, or a private one. */
export class HolderClient {
  onWarning: (message: string) => void = () => {};
  onEvent: (event: SessionEvent) => void = () => {};
  readonly greeting: Greeting;
  /** Resolves once either end has closed the connection. */
  readonly ended: Promise<void>;
  readonly #channel: Channel;
  readonly #caller = new Caller<{ order(order: Order): Promise<unknown> }>(
    ({ id, params }) => this.#channel.send({ ...(params as Order), id }),
    (event) => this.onEvent(event),
  );
  /** Settles once every order so far has been answered. */
  #answered: Promise<unknown> = Promise.resolve();

  constructor(channel: Channel, greeting: Greeting) {
    this.#channel = channel;
    this.greeting = greeting;
    this.ended = this.#listen();
  }

  /** Undefined if the key holder is ending, and so does not greet. */
  static async over(channel: Channel): Promise<HolderClient | undefined> {
    const greeting = (await channel.receive()) as Greeting | undefined;
    return greeting && new HolderClient(channel, greeting);
  }

  order<T>(order: Order, onProgress?: OnProgress): Promise<T> {
    const result = this.#caller.call("order", order, onProgress);
    this.#answered = Promise.allSettled([this.#answered, result]).then(() => {});
    return result as Promise<T>;
  }

  /** Locks the vault in `file`, or all. A key holder that ends just then has none left. */
  lock(file?: string): Promise<Locked> {
    return this.order<Locked>({ op: "lock", file }).catch((error: unknown) => {
      if (hasCode(error, "locked")) return { names: [], ends: true };
      throw error;
    });
  }

  async #listen(): Promise<void> {
    const next = () => this.#channel.receive().catch(() => this.close()) as Promise<Answer | undefined>;
    for (let answer = await next(); answer; answer = await next()) {
      if ("warning" in answer) this.onWarning(answer.warning);
      else this.#caller.receive(answer);
    }
    this.#caller.end(new CofferError("locked", "the vault has been locked meanwhile"));
  }

  close(): void {
    this.#channel.close();
  }

  closeWhenAnswered(): void {
    void this.#answered.then(() => this.close());
  }
}

export function readContact(folder: string): Contact {
  return JSON.parse(inPrivateFolder(folder, CONTACT, (path) => readFileSync(path, "utf8")));
}

async function greet(channel: Channel, secret: string | undefined): Promise<HolderClient | undefined> {
  if (secret && !(await (await import("./handshake.ts")).shakeHands(channel, secret, "client"))) return undefined;
  return HolderClient.over(channel);
}

/** The key holder that listens in `folder`, of whatever version. Fails with `busy` if it does not answer. */
export async function connectTo(folder: string, patience = PATIENCE_MS): Promise<HolderClient | undefined> {
  if (!existsSync(endpointIn(folder))) return undefined;
  const pipe = process.platform === "win32" ? readContact(folder).pipe : undefined;
  const channel = new Channel(inPrivateFolder(folder, SOCKET, (path) => connectQuickly(pipe?.name ?? path)));
  let silent = false;
  const timer = setTimeout(() => {
    silent = true;
    channel.close();
  }, patience);
  const client = await greet(channel, pipe?.secret).catch(() => undefined);
  clearTimeout(timer);
  if (client) return client;
  channel.close();
  if (silent) throw new CofferError("busy", "the agent does not answer", { hint: '"coffer lock" ends it' });
  return undefined;
}

/** The agent of this version, if one runs. One of another version is ended. */
export async function connectToAgent(folder: string, patience?: number): Promise<HolderClient | undefined> {
  const client = await connectTo(folder, patience);
  if (!client || client.greeting.build === build()) return client;
  // An earlier version numbers no answer, so this ends when the agent does.
  await client.lock().catch(() => {});
  client.close();
  return undefined;
}
