// A real agent with an unlocked vault, sent mutated orders and broken bytes.
import { join } from "node:path";
import { agentFolder, SOCKET } from "../../src/agent/folder.ts";
import { decodeMessage } from "../../src/api/wire.ts";
import { places } from "../../src/host/paths.ts";
import { mutateValue } from "../mutate.js";
import { exchange, someNoise, start, withNoise } from "../programs.js";
import { checkExpected, encode, sampleHome, sized, someRequest } from "../requests.js";
import { CREDENTIALS } from "../sample-vault.js";

const UNLOCK = { op: "unlock", file: "$file", name: "main", variables: {}, credentials: CREDENTIALS };

/** The message that ends an order, if it has come. */
function answerIn(bytes) {
  for (let at = 0, end = 0; at + 4 <= bytes.length; at = end) {
    end = at + 4 + bytes.readUInt32BE(at);
    const message = end <= bytes.length && decodeMessage(bytes.subarray(at + 4, end));
    if (message && !message.build && !message.progress && !message.warning) return message;
  }
}

function generate(random) {
  const order = { op: "request", file: "$file", ...someRequest(random) };
  if (random.chance(0.2)) return { order, noise: someNoise(random), keepsLength: random.chance(0.7) };
  if (random.chance(0.85)) return { order };
  const full = { ...order, params: {}, proof: CREDENTIALS, guarded: [], passive: true, action: 1, id: 1 };
  const unlock = { ...UNLOCK, variables: { COFFER_LOCK_AFTER: "1h" }, acceptRollback: false };
  return { order: { ...mutateValue(random, random.pick([full, full, unlock, { op: "lock", file: "none" }])) } };
}

export async function prepare({ root }) {
  const { reset, values } = await sampleHome();
  const path = join(agentFolder(places()), SOCKET);

  async function give({ order, noise, keepsLength }) {
    const message = encode(order, values);
    const bytes = keepsLength ? sized(withNoise(message, noise)) : withNoise(sized(message), noise);
    return answerIn(await exchange({ path }, bytes, { mayBeIncomplete: noise && !keepsLength, isWhole: answerIn }));
  }

  async function open() {
    let agent;
    async function restart() {
      await agent?.close();
      reset();
      agent = await start(root, "coffer-agent.cjs");
      if (!(await give({ order: UNLOCK }))?.result) throw new Error(`the agent did not unlock: ${agent.line}`);
    }
    async function run(input) {
      const answer = await give(input);
      const what = String(input.order.op === "request" ? JSON.stringify(input.order.name) : "order").slice(0, 40);
      if (!answer && !input.noise) throw new Error(`no answer to ${what}`);
      checkExpected(what, answer?.error?.message);
      if (answer?.result?.ends) await restart();
      else if ((await give({ order: { op: "status" } }))?.result?.length !== 1) throw new Error(`${what} locked it`);
      return answer ? (answer.error?.code ?? "done") : "hung up";
    }
    await restart();
    return { run, close: () => agent.close() };
  }

  return { batch: 400, generate, open };
}
