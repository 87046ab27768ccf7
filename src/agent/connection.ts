// The agent's side of one connection. It trusts nothing that it is sent, and repeats none of it.
import * as v from "valibot";
import { checkRequest } from "../api/check-request.ts";
import { flag, passphrase as passphraseEntries, text } from "../api/schemas.ts";
import { errorToWire } from "../api/wire.ts";
import type { SyncReport } from "../sync/report.ts";
import { CofferError } from "../vault/errors.ts";
import type { Progress } from "../vault/types.ts";
import type { Channel } from "./channel.ts";
import type { HeldVault } from "./held-vault.ts";
import type { KeyHolder } from "./key-holder.ts";
import { type Answer, build, type Greeting, type Order } from "./protocol.ts";

const PROGRESS_INTERVAL_MS = 50;

const passphrase = v.object(passphraseEntries);

const ORDER: v.GenericSchema<unknown, Order> = v.variant("op", [
  v.object({
    op: v.literal("unlock"),
    file: v.string(),
    name: v.string(),
    variables: v.record(v.string(), v.string()),
    credentials: passphrase,
    acceptRollback: flag,
  }),
  v.object({ op: v.literal("lock"), file: text }),
  v.object({ op: v.literal("status") }),
  v.object({
    op: v.literal("request"),
    file: v.string(),
    name: v.string(),
    params: v.optional(v.unknown()),
    proof: v.optional(passphrase),
    guarded: v.optional(v.array(v.picklist(["reveal", "export"]))),
    passive: flag,
  }),
]);

export class Connection {
  /** Whether an order is being carried out. */
  busy = false;
  readonly #channel: Channel;
  readonly #keyHolder: KeyHolder;
  /** The hidden spaces that were opened here. They serve no other connection, and close with this one. */
  readonly #hidden = new Map<string, HeldVault>();
  /** The vaults whose passphrase was given here, so that one command is asked for it once. */
  readonly #proven = new WeakSet<HeldVault>();
  #progressDue = 0;

  constructor(channel: Channel, keyHolder: KeyHolder) {
    this.#channel = channel;
    this.#keyHolder = keyHolder;
  }

  /** Answers until the client leaves, or sends what is no message. */
  async serve(): Promise<void> {
    try {
      this.#keyHolder.review();
      this.#channel.send({ build: build(), pid: process.pid, vaults: this.#keyHolder.files } satisfies Greeting);
      for (let message = await this.#channel.receive(); message; message = await this.#channel.receive()) {
        this.busy = true;
        this.#send(await this.#answer(message).catch((error) => ({ error: errorToWire(error) })));
        this.busy = false;
      }
    } finally {
      for (const [token, held] of this.#hidden) await held.api.closeHidden({ token });
    }
  }

  #send(answer: Answer): void {
    this.#channel.send(answer);
  }

  async #answer(message: unknown): Promise<Answer> {
    const { success, output: order } = v.safeParse(ORDER, message, { abortEarly: true });
    if (!success) throw new CofferError("invalid", "the agent takes no such order");
    const keyHolder = this.#keyHolder;
    keyHolder.onWarning = (warning) => this.#send({ warning });
    if (order.op === "lock") return { result: keyHolder.lock(order.file) };
    keyHolder.review();
    if (order.op === "status") return { result: keyHolder.status };
    if (order.op === "request") return this.#request(order);
    const result = await keyHolder.unlock(order);
    this.#proven.add(keyHolder.held(order.file));
    return { result };
  }

  async #request({ file, name, params, proof, guarded = [], passive }: Order & { op: "request" }): Promise<Answer> {
    const request = await checkRequest(name, params);
    const held = this.#keyHolder.held(file);
    const { hidden, token } = (params ?? {}) as { hidden?: string; token?: string };
    if (hidden !== undefined && this.#hidden.get(hidden) !== held) {
      throw new CofferError("locked", "the hidden entries are locked again");
    }
    for (const exposure of guarded) held.guarded.add(exposure);
    const isGuarded = request.needsPassphrase || (request.exposes && held.guarded.has(request.exposes));
    if (isGuarded && !this.#proven.has(held)) {
      if (!proof)
        return { error: errorToWire(new CofferError("locked", "the passphrase is needed")), needsProof: true };
      await held.api.confirm({ credentials: proof });
      this.#proven.add(held);
    }

    const run = () => request.run(held.api, (progress) => this.#report(progress));
    // Whatever gives out a secret is use, whatever the client calls it.
    const result = await (passive && !request.exposes ? run() : held.lease.during(run));
    if (request.name === "confirm") this.#proven.add(held);
    if (request.name === "openHidden") this.#hidden.set((result as { token: string }).token, held);
    if (request.name === "closeHidden") this.#hidden.delete(token ?? "");
    if (request.name === "sync") held.sync.record(result as SyncReport[]);
    return { result };
  }

  #report(progress: Progress): void {
    if (performance.now() < this.#progressDue) return;
    this.#progressDue = performance.now() + PROGRESS_INTERVAL_MS;
    this.#send({ progress });
  }
}
