// Follows the guide on real terminals: every command in it must work, and show what the guide says it shows.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { PASSPHRASE, scratchHome } from "../support/home.js";

const guide = readFileSync(new URL("../../docs/getting-started.md", import.meta.url), "utf8");
const blocks = (language) => guide.match(new RegExp(`(?<=^\`\`\`${language}\n).*?(?=^\`\`\`)`, "gms"));
const CODE = /\b[0-9A-Z]{4}(-[0-9A-Z]{4})+/g;

/** The lines without what differs from one run to the next. */
function linesOf(text) {
  return text
    .replace(CODE, "CODE")
    .replace(/^[0-9a-f]{8}\b/gm, "ID")
    .replace(/\d{4}-\d\d-\d\d/g, "DATE")
    .replace(/[\d.]+ (KiB|bytes)/g, "SIZE")
    .replace(/ \/\S*\/(?=(vaults|Sync)\/)/g, " ")
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
}

test("the getting-started guide", async () => {
  const [laptop, desktop] = [scratchHome(), scratchHome()];
  laptop.write("passwords.csv", blocks("csv")[0]);
  mkdirSync(laptop.path("Sync"));
  symlinkSync(laptop.path("Sync"), desktop.path("Sync"));
  // The agent's own sync would race the guide's.
  const env = { COFFER_PASSPHRASE: undefined, COFFER_SYNC_INTERVAL: "off" };
  const steps = blocks("console").flatMap((block) => block.split(/^(?=\w*\$ )/m));
  expect(steps.length).toBeGreaterThan(10);

  let lastCode;
  for (const step of steps) {
    const [, device, commandLine, shown] = /^(\w*)\$ (.*?)\n(.*)/s.exec(step);
    const prompts = linesOf(shown).filter((line) => line.endsWith(":"));
    const dialogue = prompts.map((prompt) => [prompt, prompt === "Sync secret:" ? lastCode : PASSPHRASE]);
    const { code, raw, text } = await (device === "desktop" ? desktop : laptop).converse(commandLine, dialogue, {
      env,
    });
    expect(code, `${commandLine}\n${text}`).toBe(0);
    // A progress bar is drawn over.
    const seen = linesOf(stripVTControlCharacters(raw).replace(/[^\n]*\r(?!\r*\n)/g, ""));
    expect(
      seen.filter((line) => linesOf(shown).includes(line)),
      `${commandLine}\n${text}`,
    ).toEqual(linesOf(shown));
    lastCode = text.match(CODE)?.[0] ?? lastCode;
  }
});
