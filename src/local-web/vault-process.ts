// The process that holds one unlocked vault for `coffer serve`. It keeps the agent's rules, and locking ends it.
import { harden } from "../agent/hardening.ts";
import type { HeldVault } from "../agent/held-vault.ts";
import { KeyHolder } from "../agent/key-holder.ts";
import { answerCall, type Call, type Reply } from "../api/calls.ts";
import type { SessionEvent } from "../api/session-event.ts";
import { Watch } from "../api/watch.ts";
import { type Config, generatorOptions, idleLockTime, loadConfig, settingOverrides } from "../host/config/config.ts";
import { realPlace } from "../host/device-memory.ts";
import { createLocalVault } from "../host/local-vault.ts";
import type { GeneratorOptions } from "../passwords/generator-options.ts";
import { CofferError } from "../vault/errors.ts";
import type { Credentials, NewPassphrase, OnProgress } from "../vault/types.ts";
import type { Location } from "./offer.ts";

const TICK_MS = 500;
/**
 * The page locks first, because it saves an open form as it does. It reports its user every 30 seconds,
 * and in a background tab its timers may be a minute late.
 */
const PAGE_GRACE_MS = 90_000;

export type Opening = Location & {
  /** The app asks for things on its own, such as one-time codes, so its requests do not count as use. */
  forApp: boolean;
} & ({ credentials: Credentials; acceptRollback?: boolean } | { create: NewPassphrase & { allowWeak?: boolean } });

const keyHolder = new KeyHolder(end);
let open: { held: HeldVault; watch: Watch; config: Config; forApp: boolean } | undefined;
let underWay = 0;
let ended = false;

const send = (reply: Reply) => new Promise((sent) => process.send?.(reply, undefined, undefined, sent));
const emit = (event: SessionEvent) => void send({ event });

function end(): void {
  if (ended) return;
  ended = true;
  const lease = open?.held.lease;
  const why = lease?.hasEnded ? "its time was up" : "its passphrase was changed or its file has gone";
  // An answer that is on its way may hold a new recovery code.
  setInterval(async () => {
    if (underWay > 0) return;
    await send({ event: { kind: "locked", reason: `locked because ${why}` } });
    process.exit(0);
  }, 10);
}

function unlocked(): NonNullable<typeof open> {
  keyHolder.review();
  if (!open || ended) throw new CofferError("locked", "the vault is locked");
  return open;
}

/** The user may change the time while the vault is open. */
async function followLockSetting(): Promise<void> {
  const { held, config, forApp } = unlocked();
  const idle = idleLockTime(config, await held.api.settings());
  held.lease.limitIdleness(idle && forApp ? idle + PAGE_GRACE_MS : idle);
}

async function tick(): Promise<void> {
  const { held, watch } = unlocked();
  const changed = await watch.look(held.status.notices);
  keyHolder.work();
  if (changed) await followLockSetting();
}

const handlers = {
  async open(opening: Opening) {
    const { name, forApp } = opening;
    const objection = harden();
    if (objection) throw new CofferError("failed", `the vault stays locked, because ${objection}`);
    const created = "create" in opening ? await createLocalVault(opening.file, opening.create) : undefined;
    created?.close();

    const notices: string[] = [];
    const file = realPlace(opening.file);
    keyHolder.onWarning = (message) => notices.push(message);
    const wayIn = "create" in opening ? { credentials: opening.create } : opening;
    await keyHolder.unlock({
      op: "unlock",
      ...wayIn,
      file,
      name,
      variables: { ...process.env } as Record<string, string>,
    });
    keyHolder.onWarning = (message) => emit({ kind: "warning", message });

    const held = keyHolder.held(file);
    const config = await loadConfig({ vault: name });
    open = { held, watch: new Watch(held.api, held.sync, emit), config, forApp };
    // Whatever fails in the background fails the next request too, which reports it.
    await tick().catch(() => {});
    setInterval(() => tick().catch(() => {}), TICK_MS);
    const clipboardMs = config.values["clipboard-timeout"];
    return { notices, clipboardMs, overrides: settingOverrides(config), recoveryCode: created?.recoveryCode };
  },

  async request({ name, params }: { name: string; params?: unknown }, onProgress: OnProgress) {
    const { held, watch, forApp } = unlocked();
    const run = () => watch.request(name, params, onProgress);
    return forApp ? run() : held.lease.during(run);
  },

  async generate(options: Partial<GeneratorOptions>) {
    const { held, config } = unlocked();
    const { generate } = await import("../passwords/generator.ts");
    return generate({ ...generatorOptions(config, await held.api.settings()), ...options });
  },

  keepAlive: async () => unlocked().held.lease.touch(),
  lock: async () => void keyHolder.lock(),
};

export type VaultProcessCalls = typeof handlers;

process.on("message", async (call: Call) => {
  underWay++;
  await send(await answerCall(handlers, call, send));
  underWay--;
});
for (const cause of ["disconnect", "SIGTERM", "SIGINT", "SIGHUP"]) process.on(cause, () => process.exit(0));
process.on("exit", () => keyHolder.lock());
