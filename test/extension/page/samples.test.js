// The script on forms from real sites. They are not ours to distribute, so COFFER_SAMPLES names the folder that holds them.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { figures, readCorpus, scoreAll } from "./corpus.js";
import { startPageScript } from "./support.js";

const root = process.env.COFFER_SAMPLES;
if (!root) console.warn("Skipped the sample forms: COFFER_SAMPLES is not set.");

test.skipIf(!root)("98% of real logins and 97.5% of real fields are right", { timeout: 600_000 }, async () => {
  const script = await startPageScript();
  onTestFinished(script.close);
  const scores = await scoreAll(script, readCorpus(join(root, "forms")));

  const all = figures(scores);
  // No file is named, so that those which are held out stay unseen.
  console.info(JSON.stringify({ all, "held out": figures(scores.filter(({ isHeldOut }) => isHeldOut)) }));
  expect(all.logins[0] / all.logins[1]).toBeGreaterThanOrEqual(0.98);
  expect(all.fields[0] / all.fields[1]).toBeGreaterThanOrEqual(0.975);
});
