// Which build of Coffer each device runs.
import { ROOT } from "../scripts/project.mjs";
import { Computer } from "./machine/computer.js";
import { firstRelease, Program } from "./machine/program.js";
import { DEVICES } from "./places.js";

function buildRelease() {
  const folder = firstRelease();
  if (!folder) throw new Error("The first release is not in this checkout's history: name its folder with --tree.");
  return Program.build(folder);
}

/** All run `tree`, or all the first release, or, if `mixed`, B alone runs the release. */
export async function buildFleet({ tree = ROOT, release = false, mixed = false } = {}) {
  const program = await (release ? buildRelease() : Program.build(tree));
  const programs = Object.fromEntries(DEVICES.map((device) => [device, program]));
  if (mixed) programs.B = await buildRelease();
  const digest = String(DEVICES.map((device) => programs[device].digest));
  return { computer: new Computer(programs), released: mixed ? ["B"] : [], digest };
}
