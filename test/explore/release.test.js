// The exploration can fail: given the first release, it finds that release's faults by itself.
import { beforeAll, describe, expect, test } from "vitest";
import { buildFleet } from "../../explore/fleet.js";
import { firstRelease } from "../../explore/machine/program.js";
import { FAMILIES } from "../../explore/plan.js";
import { everyOrder, replay, shrink } from "../../explore/search.js";
import { prepare } from "../../explore/starts.js";
import { formatStep, parsePath } from "../../explore/steps/steps.js";

/** To be quick, each search has only those of its family's steps that `among` matches. */
const FAULTS = [
  {
    name: "a lost device erases an entry everywhere",
    search: { family: "revocation", start: "one key, with copies", among: /A: (passwd|sync)|L: (erase|sync)/ },
    invariant: "revoked",
    what: "an erasure by someone who is shut out is merged",
  },
  {
    name: "a passphrase with two slots outlives its change",
    search: { family: "revocation", start: "passphrase changed", among: /B: (passwd|sync)/ },
    invariant: "retired",
    what: "it opens the vault",
  },
  {
    name: "a repair brings back a removed key",
    search: { family: "repair", start: "partner removed", among: /B: (sync|backup|damage keyring)/ },
    invariant: "forward",
    what: "a key that was changed or removed is back",
  },
  {
    name: "a repair takes an attachment from healthy devices",
    search: { family: "repair", start: "one key", among: /B: (sync|damage attachment)/ },
    invariant: "contained",
    what: "the latest attachment is not in force",
  },
  {
    name: "an erasure that crosses a restoring leaves an entry without fields",
    search: { family: "erasure", start: "in the trash", among: /erase|trash restore|A: sync/ },
    invariant: "whole",
    what: "an entry has no value at all",
  },
];

describe.skipIf(!firstRelease())("in the first release, which only a checkout with its history has", () => {
  let fleet;
  beforeAll(async () => {
    fleet = await buildFleet({ release: true });
  });

  test.each(FAULTS)("$name", async ({ search: { family, start, among }, invariant, what }) => {
    expect(FAMILIES[family].starts).toContain(start);
    const steps = FAMILIES[family].steps.filter((step) => among.test(step));
    const isDone = ({ findings }) => findings.some((found) => found.invariant === invariant && found.what === what);
    const { findings } = await everyOrder(await prepare(fleet, start), steps, 4, { isDone, isCareful: true });
    expect(findings).toContainEqual(expect.objectContaining({ invariant, what }));
  });

  test("a history shrinks to the steps that matter", async () => {
    const start = await prepare(fleet, "one key");
    const steps = "B: backup, A: passwd, B: agent, L: edit, A: rotate, L: erase, A: backup, L: sync";
    const { violations, path } = await replay(start, parsePath(steps));
    const violation = violations.find(({ what }) => what.includes("an erasure"));
    const shrunk = await shrink(start, path, violation);
    expect(shrunk.path.map(formatStep)).toEqual(["A: passwd", "L: erase", "L: sync"]);
  });
});
