// The agent's process. It tells its starter in one line of stdout why it cannot start, or in an empty one that all is well.
import { writeSync } from "node:fs";
import { errorToWire } from "../api/wire.ts";
import { places } from "../host/paths.ts";
import { Connection } from "./connection.ts";
import { agentFolder } from "./folder.ts";
import { harden, isWatched } from "./hardening.ts";
import { KeyHolder } from "./key-holder.ts";
import { type Listener, listen } from "./listen.ts";

const TICK_MS = 1000;
/** How long an agent waits for its first vault. */
const START_TICKS = 30;
/** The keys are wiped by then. An answer that is on its way may hold a new recovery code. */
const LAST_ANSWER_MS = 2000;

const connections = new Set<Connection>();
const keyHolder = new KeyHolder(end);
let listener: Listener | undefined;
let ending = false;

function end(): void {
  if (ending) return;
  ending = true;
  listener?.close();
  const deadline = performance.now() + LAST_ANSWER_MS;
  setInterval(() => {
    if (performance.now() < deadline && [...connections].some(({ busy }) => busy)) return;
    // An ordinary exit waits for file operations, and one on a share that hangs never ends.
    process.kill(process.pid, "SIGKILL");
  }, 1);
}

async function start(): Promise<string | undefined> {
  const objection = harden();
  if (objection) return objection;
  listener = await listen(agentFolder(places()), async (channel) => {
    // One that was waiting at the door gets no greeting, and starts another agent.
    if (ending) return;
    const connection = new Connection(channel, keyHolder);
    connections.add(connection);
    try {
      await connection.serve();
    } finally {
      connections.delete(connection);
      if (connections.size === 0 && keyHolder.isEmpty) end();
    }
  });
  if (!listener) return undefined;
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => keyHolder.lock());
  let ticks = 0;
  setInterval(() => {
    if (isWatched("all") || !listener?.isReachable() || (++ticks > START_TICKS && keyHolder.isEmpty)) keyHolder.lock();
    keyHolder.review();
    keyHolder.work();
  }, TICK_MS);
  return undefined;
}

// The state after a fault is unknown, so everything is locked.
process.on("uncaughtException", () => keyHolder.lock());

void start()
  .catch((error) => errorToWire(error).message)
  .then((problem = "") => {
    if (!listener) process.exitCode = problem ? 1 : 0;
    writeSync(1, `${problem}\n`);
  });
