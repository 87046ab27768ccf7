// Histories in which the exploration has found a fault. Each must keep every promise, and settle.
import { beforeAll, expect, test } from "vitest";
import { buildFleet } from "../../explore/fleet.js";
import { replay } from "../../explore/search.js";
import { prepare } from "../../explore/starts.js";
import { parsePath } from "../../explore/steps/steps.js";

let fleet;
beforeAll(async () => {
  fleet = await buildFleet();
});

test.each([
  [
    "an edit that crosses a hiding does not wait for an attachment that is lost",
    "one key",
    "B: attach, B: edit, B: damage attachment, A: hide",
  ],
  [
    "set does not fail over a damaged history once it has stored the value",
    "one key",
    "A: erase, A: sync, B: edit, B: sync, B: damage revision, B: edit",
  ],
  [
    "an erased entry comes back whole when the newest copy of it is a damaged file",
    "a partner",
    "A: erase, B: damage revision",
  ],
])("%s", async (_name, start, steps) => {
  const { violations, complaint } = await replay(await prepare(fleet, start), parsePath(steps));
  expect({ violations, complaint }).toEqual({ violations: [], complaint: undefined });
});
