// What the search takes for granted about the simulated machine.
import { beforeAll, expect, test } from "vitest";
import { buildFleet } from "../../explore/fleet.js";
import { prepare } from "../../explore/starts.js";
import { take } from "../../explore/steps/steps.js";

let fleet;
beforeAll(async () => {
  fleet = await buildFleet();
});

async function after(steps) {
  fleet.computer.forget();
  let history = await prepare(fleet, "two remotes");
  for (const step of steps) history = await take(history, step);
  return history;
}

test("steps that share no file give the very same state in either order, so a run can be recalled", async () => {
  const one = await after(["A: passwd", "B: edit", "A: sync", "B: sync"]);
  const other = await after(["B: edit", "A: passwd", "A: sync", "B: sync"]);
  expect(other.digest).toBe(one.digest);
  expect(one.model.devices.B.passphrase).toBe(one.model.devices.A.passphrase);
  expect((await after(["A: passwd", "A: sync", "B: sync", "B: edit"])).digest).not.toBe(one.digest);
});
