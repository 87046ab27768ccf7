// Syncing, by hand and by the agent, and what a remote may do to the packs that it keeps.
import { File } from "../machine/world.js";
import { REMOTES } from "../places.js";
import { User } from "../user.js";
import { takeIn } from "./intake.js";

const LATE = "/late";

const reportsIn = (stdout) => (stdout.startsWith("[") ? JSON.parse(stdout) : []);
const filledBy = (reports) => reports.filter(({ sent }) => sent.full).map(({ remote }) => remote);

/** Resolves to the command's result, with its `reports`. `held` is what to do with held packs. */
export function syncOnce(history, device, choose, { remote, held } = {}) {
  const user = Object.assign(new User(history, device, choose), { wantsHeld: held === "merge" });
  const words = ["sync", "--json", ...(remote ? [remote] : []), ...(held ? ["--held", held] : [])];
  if (held === "discard") {
    words.push("--yes");
    history.model.note("history", "has", "discard");
  }
  return takeIn(history, device, { channels: remote ? [remote] : history.views[device].remotes }, async () => {
    const result = await history.coffer(device, words, { answer: user.answer });
    const reports = reportsIn(result.stdout);
    const [asked, overrules] = [held === "merge" || user.hasAgreed, held === "discard"];
    return { ...result, reports, asked, overrules, filled: filledBy(reports), claim: { output: result.stderr } };
  });
}

async function sync(history, device, choose, remote) {
  const { remotes } = history.views[device];
  if (remote && (remotes.length < 2 || !remotes.includes(remote))) return;
  const { reports } = await syncOnce(history, device, choose, { remote });
  if (!reports.some(({ held, stopped }) => held > 0 || stopped)) return;
  const held = choose("held", ["leave", "merge", "discard"]);
  if (held !== "leave") await syncOnce(history, device, choose, { remote, held });
}

/** What the agent does unasked: it syncs without answering anything, then does the maintenance that is due. */
async function workInBackground(api) {
  const reports = await api.sync();
  await (api.maintain ?? api.doChores)({});
  return reports;
}

function agent(history, device) {
  return takeIn(history, device, { channels: history.views[device].remotes }, async () => {
    const { world, value: reports = [] } = await history.withVault(device, workInBackground);
    history.world = world;
    history.onCommand?.(device, ["(the agent)"], { exit: 0, stdout: JSON.stringify(reports), stderr: "" });
    const hasSent = reports.length > 0 && !reports.some(({ failure, stopped }) => failure || stopped);
    return { exit: hasSent ? 0 : 1, filled: filledBy(reports) };
  });
}

export const SYNC_STEPS = {
  sync,
  "sync folder": (history, device, choose) => sync(history, device, choose, "folder"),
  "sync server": (history, device, choose) => sync(history, device, choose, "server"),
  agent,
};

export function withByteChanged(bytes) {
  const changed = Buffer.from(bytes);
  changed[changed.length >> 1] ^= 1;
  return changed;
}

/** `change` gives the world in which something has befallen one pack. */
const befalls = (change) => (history, _remote, choose) => {
  const packs = REMOTES.flatMap((remote) => history.world.filesIn(`/${remote}`)).sort(([a], [b]) => (a < b ? -1 : 1));
  if (packs.length === 0) return;
  const numbers = packs.map((_, index) => String(index + 1));
  history.world = change(history.world, ...packs[choose("pack", numbers) - 1]);
  history.model.note("history", "has", "remote fault");
};

export function deliver(history) {
  for (const [path, file] of history.world.filesIn(LATE)) {
    history.world = history.world.with(path).with(path.slice(LATE.length), file);
  }
}

export const REMOTE_STEPS = {
  drop: befalls((world, path) => world.with(path)),
  delay: befalls((world, path, file) => world.with(path).with(LATE + path, file)),
  alter: befalls((world, path, file) => world.with(path, new File(withByteChanged(file.bytes)))),
  deliver,
};
