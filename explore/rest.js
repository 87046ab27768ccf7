// Ends a history: late packs arrive, damaged vaults are repaired, and all three devices sync until nothing moves.
import { checkRest } from "./invariants.js";
import { DEVICES, OWNERS_DEVICES, REMOTES } from "./places.js";
import { repair } from "./steps/damage.js";
import { carefully } from "./steps/steps.js";
import { deliver, syncOnce } from "./steps/sync.js";

/** A pack that is lacking is asked for only at a later sync, so one round in which nothing moves proves little. */
const QUIET_ROUNDS = 3;
const MOST_ROUNDS = 12;
const EXIT_INTERRUPTED = 130;
const UNREADABLE = "a pack is unreadable";

const remotesIn = (world) => String(REMOTES.map((remote) => world.volume(remote).digest));

/** Why a sync does not claim to be done. Held packs are no reason: honest devices send their changes again. */
function complaintOf({ exit, reports, stderr }) {
  if (exit === 0) return reports.some(({ unreadable }) => unreadable > 0) ? UNREADABLE : undefined;
  const { needs, stopped } = reports.find((report) => report.needs || report.stopped) ?? {};
  if (needs || stopped) return `sync ${needs ? `needs: ${needs}` : "has stopped"}`;
  if (exit === EXIT_INTERRUPTED) return "sync asks what the user cannot answer";
  return /coffer: ([^"\d\n]*)/.exec(stderr)?.[1].trim() || `sync exits with ${exit}`;
}

/** Resolves to each device's last complaint, or to undefined if they never stop sending. */
async function syncInTurn(history, devices) {
  const complaints = new Map();
  let quiet = 0;
  for (let turn = 0; turn < MOST_ROUNDS * devices.length; turn++) {
    const device = devices[turn % devices.length];
    const before = remotesIn(history.world);
    complaints.set(device, complaintOf(await syncOnce(history, device, carefully)));
    quiet = remotesIn(history.world) === before ? quiet + 1 : 0;
    const isClean = devices.every((one) => !complaints.get(one) || !history.model.isHonest(one));
    // The device that sent last has seen all that is there.
    const enough = isClean ? devices.length - 1 : QUIET_ROUNDS * devices.length;
    if (complaints.size === devices.length && quiet >= enough) return complaints;
  }
  return undefined;
}

/** A pack that nobody can read may lie there for good. It is a reason only where the devices do differ. */
function settledAmong({ model, views }, devices, complaints) {
  const running = devices.filter(
    (device) => model.devices[device].isReadable && [undefined, UNREADABLE].includes(complaints.get(device)),
  );
  const agree = new Set(running.map((device) => JSON.stringify(views[device].entries))).size === 1;
  return running.filter((device) => agree || !complaints.get(device));
}

/** Resolves to `{ violations, complaint }`, where the complaint is an honest device's that did not settle. */
export async function bringToRest(ended) {
  const history = ended.fork();
  const { model } = history;
  deliver(history);
  for (const device of DEVICES) await repair(history, device, carefully);
  let complaints = await syncInTurn(history, DEVICES);
  // The owner cannot answer for keys that L has changed, and so takes away its access and discards its packs.
  const isBlocked = (device) => !complaints || complaints.get(device);
  if (OWNERS_DEVICES.some(isBlocked) && model.actsOf("key").some(({ by }) => by === "L")) {
    for (const device of OWNERS_DEVICES.filter(isBlocked))
      await syncOnce(history, device, carefully, { held: "discard" });
    complaints = await syncInTurn(history, OWNERS_DEVICES);
  }
  if (!complaints) {
    history.violate("converge", "the devices never stop sending", `after ${MOST_ROUNDS} rounds`);
    return { violations: history.violations };
  }
  const honest = [...complaints.keys()].filter((device) => model.isHonest(device));
  const settled = settledAmong(history, honest, complaints);
  await checkRest(history, settled);
  const unsettled = honest.find((device) => !settled.includes(device));
  return { violations: history.violations, complaint: unsettled && (complaints.get(unsettled) ?? "no passphrase") };
}
