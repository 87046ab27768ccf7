import { type ChildProcess, spawn } from "node:child_process";
import { parse } from "node:path";
import { keyHolderCommand, keyHolderEnvironment } from "../agent/start.ts";
import { Caller, type Reply } from "../api/calls.ts";
import type { News } from "../api/serve-channel.ts";
import type { SessionEvent } from "../api/session-event.ts";
import { remoteApi } from "../api/wire.ts";
import { CONFIG_KEYS } from "../host/config/keys.ts";
import { CofferError } from "../vault/errors.ts";
import type { Progress } from "../vault/types.ts";
import type { VaultProcessCalls } from "./vault-process.ts";

/** After this a process that is still at work is killed. SQLite undoes a write that was cut short. */
const LOCK_PATIENCE_MS = 10_000;
/** Nobody collects an integration's events. */
const MOST_EVENTS = 20;

function startHolder(env: NodeJS.ProcessEnv): ChildProcess {
  const [program, ...args] = keyHolderCommand("coffer-serve-vault.cjs");
  const settings = Object.values(CONFIG_KEYS).flatMap(({ variable }) => (variable ? [[variable, env[variable]]] : []));
  return spawn(program, args, {
    cwd: parse(process.execPath).root,
    env: { ...keyHolderEnvironment(env), ...Object.fromEntries(settings) },
    stdio: ["ignore", "ignore", "ignore", "ipc"],
    serialization: "advanced",
    windowsHide: true,
  });
}

/** One caller's way to one vault. The keys are in a process of their own, never in the one that speaks HTTP. */
export class OpenVault {
  readonly holder: Caller<VaultProcessCalls>;
  readonly api = remoteApi((name, params, onProgress) => this.holder.call("request", { name, params }, onProgress));
  readonly progress = new Map<number, Progress>();
  readonly ended: Promise<void>;
  /** Why it is locked, once it is. */
  lockedBecause: string | undefined;
  readonly #child: ChildProcess;
  #events: SessionEvent[] = [];

  constructor(env: NodeJS.ProcessEnv) {
    const child = startHolder(env);
    this.#child = child;
    this.holder = new Caller(
      // A failure to send shows as the end of the process.
      (call) => child.send(call, () => {}),
      (event) => this.#hear(event),
    );
    child.on("message", (reply) => this.holder.receive(reply as Reply));
    this.ended = new Promise<unknown>((resolve) => child.once("close", resolve).on("error", resolve)).then(() => {
      this.lockedBecause ??= "locked because the process that held it has ended";
      this.holder.end(new CofferError("locked", `the vault was ${this.lockedBecause}`));
    });
  }

  #hear(event: SessionEvent): void {
    if (event.kind === "locked") this.lockedBecause ??= event.reason;
    else this.#events = [...this.#events.filter(({ kind }) => kind === "warning" || kind !== event.kind), event];
    this.#events = this.#events.slice(-MOST_EVENTS);
  }

  takeNews(): News {
    return { events: this.#events.splice(0), progress: [...this.progress] };
  }

  /** Resolves once the process has ended. */
  async lock(reason = "locked on request"): Promise<void> {
    this.lockedBecause ??= reason;
    const impatience = setTimeout(() => this.#child.kill("SIGKILL"), LOCK_PATIENCE_MS);
    this.holder.call("lock", undefined).catch(() => {});
    await this.ended;
    clearTimeout(impatience);
  }
}
