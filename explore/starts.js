// The prepared states from which histories start. Each is reached by real commands.
import { History } from "./history.js";
import { SERVER_URL } from "./machine/server.js";
import { File, FOLDER, World } from "./machine/world.js";
import { addressOf, DEVICES } from "./places.js";
import { edit } from "./steps/entries.js";
import { addKey } from "./steps/keys.js";
import { stepsOf, take } from "./steps/steps.js";

const SYNC_ALL = DEVICES.map((device) => `${device}: sync`);
const COPIES = [...stepsOf("A", ["backup to a file", "portable", "backup"]), "B: backup"];

/** `partner` lists the devices that use a second key. The others share the first. */
const ONE_KEY = { remotes: ["folder"], partner: [] };
const TWO_KEYS = { remotes: ["server"], partner: ["L"] };

export const STARTS = {
  "one key": { ...ONE_KEY, steps: [] },
  "one key, with copies": { ...ONE_KEY, steps: COPIES },
  "passphrase changed": { ...ONE_KEY, steps: [...COPIES, "A: passwd as agreed", "A: sync"] },
  "a partner": { ...TWO_KEYS, steps: COPIES },
  "partner removed": { ...TWO_KEYS, steps: [...COPIES, "A: key rm", "A: sync"] },
  "B has the partner's key": { remotes: ["folder"], partner: ["B", "L"], steps: COPIES },
  "keys changed apart": { ...TWO_KEYS, steps: [...COPIES, "A: key rm", "A: sync", "B: key add", "L: edit"] },
  "in the trash": { ...ONE_KEY, steps: ["B: backup", "A: trash", ...SYNC_ALL] },
  hidden: { ...TWO_KEYS, steps: [...COPIES, "A: hide", ...SYNC_ALL] },
  "two remotes": { ...TWO_KEYS, remotes: ["folder", "server"], steps: [...COPIES, "A: edit", "B: attach"] },
};

function emptyWorld() {
  const folders = [...DEVICES, "folder", "server", "account", "drive", "files"];
  const world = folders.reduce((world, name) => world.with(`/${name}`, FOLDER), new World());
  return world.with("/program/standalone/coffer.html", new File(Buffer.from("the app")));
}

async function setUp(history, { remotes, partner }) {
  const { model } = history;
  const env = { COFFER_ACCOUNT_PASSPHRASE: "account" };
  async function must(device, ...words) {
    const { exit, stdout, stderr } = await history.coffer(device, words, { env });
    if (exit !== 0) throw new Error(`"coffer ${words.join(" ")}" failed on ${device}: ${stderr}`);
    return stdout.trim();
  }

  for (const device of DEVICES) model.update(device, { passphrase: partner.includes(device) ? "partner" : "first" });
  await history.review("A", history.world, { output: await must("A", "init", "--allow-weak") });
  for (const path of ["mail", "bank"]) await edit(history, "A", undefined, path);
  if (partner.length > 0) await addKey(history, "A", undefined, "partner");
  model.note("other", "knows", model.devices.L.passphrase);
  if (!partner.includes("B")) model.forget("owner", "knows", "partner");

  if (remotes.includes("server")) {
    env.COFFER_ACCOUNT_SECRET = await must("A", "account", "register", SERVER_URL, "ada", "--allow-weak");
  }
  for (const remote of remotes) await must("A", "remote", "add", ...addressOf(remote));
  await must("A", "sync");
  env.COFFER_SYNC_SECRET = await must("A", "remote", "secret");
  for (const device of ["B", "L"]) {
    await must(device, "clone", ...addressOf(remotes[0]));
    for (const remote of remotes.slice(1)) await must(device, "remote", "add", ...addressOf(remote));
  }
  for (const device of DEVICES) await history.review(device, history.world);
  model.note("history", "has", "start");
}

/** `fleet` is `{ computer, released }`. */
export async function prepare({ computer, released }, name) {
  if (!STARTS[name]) throw new Error(`There is no starting state "${name}".`);
  let history = new History(computer, emptyWorld(), released);
  await setUp(history, STARTS[name]);
  for (const step of ["A: attach", ...SYNC_ALL, ...STARTS[name].steps]) {
    const { world } = history;
    history = await take(history, step);
    const isIdle = history.world.digest === world.digest && !SYNC_ALL.includes(step);
    if (isIdle || history.violations.length > 0) throw new Error(`"${step}" failed on the way to "${name}".`);
  }
  return Object.assign(history, { path: [] });
}
