// The short form of `npm run explore`.
import { beforeAll, expect, test } from "vitest";
import { buildFleet } from "../../explore/fleet.js";
import { FAMILIES, FULL, WEIGHTED_STEPS } from "../../explore/plan.js";
import { describeFinding } from "../../explore/report.js";
import { atRandom, everyOrder } from "../../explore/search.js";
import { prepare } from "../../explore/starts.js";

let fleet;
beforeAll(async () => {
  fleet = await buildFleet();
});

const described = (start, { findings }) => findings.map((finding) => describeFinding(start, finding));

test.each(Object.keys(FAMILIES))("every order of two steps of %s keeps the promises, and settles", async (family) => {
  const { starts, steps } = FAMILIES[family];
  const tally = await everyOrder(await prepare(fleet, starts[0]), steps, 2);
  expect(described(starts[0], tally)).toEqual([]);
  expect(tally.complaints).toEqual({});
  expect(tally.counts.states).toBeGreaterThan(3 * steps.length);
});

test.each([
  ["a partner", 1],
  ["two remotes", 2],
  ["B has the partner's key", 3],
])("a long random history from '%s' keeps the promises", async (start, seed) => {
  const tally = await atRandom(await prepare(fleet, start), WEIGHTED_STEPS, FULL.length, [seed]);
  expect(described(start, tally)).toEqual([]);
});
