// Which key holder serves whom: the agent serves the app, and each caller of the REST API has a private one.
import { connectTo, type HolderClient } from "../agent/client.ts";
import { agentFolder } from "../agent/folder.ts";
import { build } from "../agent/protocol.ts";
import { PrivateProcess, startAgent } from "../agent/start.ts";
import type { Config } from "../host/config/config.ts";
import { places } from "../host/paths.ts";
import { CofferError } from "../vault/errors.ts";
import type { Reach } from "./open-vault.ts";

const ended = () => new CofferError("failed", "the process that was to hold the keys has ended");

export class Holders {
  readonly #env: NodeJS.ProcessEnv;
  /** Serves every page where the agent is turned off, or cannot start. */
  #ownProcess: PrivateProcess | undefined;

  constructor(env: NodeJS.ProcessEnv) {
    this.#env = env;
  }

  async #own(): Promise<HolderClient | undefined> {
    return this.#ownProcess?.connect().catch(() => undefined);
  }

  async forIntegration(): Promise<Reach> {
    const child = new PrivateProcess(this.#env, "rest");
    const holder = await child.connect();
    if (!holder) throw ended();
    return { holder, endProcess: () => child.end() };
  }

  /** The one that is to unlock a vault with this config for the app. */
  async forApp({ values }: Config): Promise<Reach> {
    const agent = values.agent ? await startAgent(this.#env).catch(() => undefined) : undefined;
    let holder = agent ?? (await this.#own());
    if (!holder) {
      this.#ownProcess = new PrivateProcess(this.#env, "app");
      holder = await this.#ownProcess.connect();
    }
    if (!holder) throw ended();
    return this.#asApp(holder);
  }

  /** The one that has this vault unlocked for the app already. Pages keep asking, so this ends no other version's agent. */
  async holding(file: string, { values }: Config): Promise<Reach | undefined> {
    const agent = async () => (values.agent ? connectTo(agentFolder(places(this.#env))) : undefined);
    for (const connect of [() => this.#own(), agent]) {
      const holder = await connect().catch(() => undefined);
      if (holder?.greeting.build === build() && holder.greeting.vaults.includes(file)) return this.#asApp(holder);
      holder?.close();
    }
    return undefined;
  }

  async #asApp(holder: HolderClient): Promise<Reach> {
    await holder.order({ op: "hello", client: "app" });
    return { holder };
  }

  /** The vaults that the app has unlocked without the agent. */
  async ownFiles(): Promise<string[]> {
    const holder = await this.#own();
    holder?.close();
    return holder?.greeting.vaults ?? [];
  }

  /** Locks one of those, or all, and returns their names. */
  async lockOwn(file?: string): Promise<string[]> {
    const holder = await this.#own();
    return (await holder?.lock(file).finally(() => holder.close()))?.names ?? [];
  }
}
