// The browser extension in the system's Chromium, with the real host and agent.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { launchWithExtension, shortcutOf, startSites } from "../scripts/extension-browser.mjs";
import { BASE_ENV, median, run } from "./measure.mjs";
import { count, held, table, time } from "./report.mjs";
import { coffer, entry, scratchFolder } from "./subjects.mjs";

const SIZES = [100, 100_000];
const ROUNDS = 25;
const WANTED = entry(17);
/** As long as it takes to reach for the keyboard. */
const REACH_MS = 300;

const LOGIN = `<form><input autocomplete="username"><input type="password" autocomplete="current-password"></form>
<script>var filled = new Promise((resolve) => document.forms[0][1].addEventListener("input", ({ target }) =>
  resolve({ at: performance.timeOrigin + performance.now(), value: target.value })))</script>`;
const ARTICLE = `<main>${'<section><h2>Heading</h2><p>Some text, and <a href="#">a link</a>.</p></section>'.repeat(500)}</main>`;

async function start(size, sites) {
  const { command } = coffer(size);
  const profile = scratchFolder(`profile-${size}`);
  const { extension } = JSON.parse(run(command(["browser", "install", "--profile", profile, "--json"])).stdout);
  run(command(["unlock"]));
  const context = await launchWithExtension({ profile, extension, sites, env: { ...BASE_ENV, HOME: profile } });
  const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent("serviceworker"));
  const [page] = context.pages();
  return { size, extension, context, worker, page, shortcut: await shortcutOf(page), times: [] };
}

/** Loads the login page, and returns how long the badge took to count its entry. */
async function untilCounted({ page, worker }) {
  const started = performance.now();
  await page.goto(`https://${WANTED.title}/login`);
  const badge = async () => chrome.action.getBadgeText({ tabId: (await chrome.tabs.query({}))[0].id });
  while ((await worker.evaluate(badge)) === "") await pause(20);
  return performance.now() - started;
}

async function timeFill(browser) {
  await untilCounted(browser);
  await pause(REACH_MS);
  const pressed = performance.timeOrigin + performance.now();
  await browser.shortcut();
  const { at, value } = await browser.page.evaluate(() => window.filled);
  if (value !== WANTED.password) throw new Error("the wrong password was filled");
  return at - pressed;
}

/** The processor time, from the browser's own trace, of compiling and running the extension's scripts in one load. */
async function timeScripts({ context, page }) {
  const session = await context.newCDPSession(page);
  const events = [];
  session.on("Tracing.dataCollected", ({ value }) => events.push(...value));
  await session.send("Tracing.start", { traceConfig: { includedCategories: ["devtools.timeline"] } });
  await page.goto("https://article.example/");
  await pause(REACH_MS);
  await Promise.all([
    new Promise((done) => session.once("Tracing.tracingComplete", done)),
    session.send("Tracing.end"),
  ]);
  await session.detach();
  const isOurs = ({ name, args }) =>
    /^(EvaluateScript|FunctionCall)$/.test(name) && args.data?.url?.startsWith("chrome-extension:");
  const ours = events.filter(isOurs);
  if (ours.length === 0) throw new Error("the trace shows no script of the extension's");
  return ours.reduce((sum, { tdur, dur }) => sum + (tdur ?? dur), 0) / 1000;
}

export async function extension() {
  const sites = await startSites(scratchFolder("sites"));
  sites.serve(`https://${WANTED.title}/login`, LOGIN);
  sites.serve("https://article.example/", ARTICLE);
  const browsers = [];
  try {
    for (const size of SIZES) browsers.push(await start(size, sites));
    for (const browser of browsers) browser.firstMs = await untilCounted(browser);
    // They take turns, so that a slow spell of the machine falls on both.
    for (let round = 0; round < ROUNDS; round++)
      for (const browser of browsers) browser.times.push(await timeFill(browser));
    const [small, large] = browsers;
    const loads = [];
    for (let round = 0; round < 9; round++) loads.push(await timeScripts(small));
    const { content_scripts: scripts } = JSON.parse(readFileSync(join(small.extension, "manifest.json"), "utf8"));
    const bytes = scripts
      .flatMap(({ js }) => js)
      .reduce((sum, name) => sum + gzipSync(readFileSync(join(small.extension, name))).length, 0);
    const fine = (unit) => (value) => `${value.toFixed(1)} ${unit}`;
    table(
      "The browser extension",
      ["Measure", "Result"],
      [
        ...browsers.map(({ size, times }) => [
          `Shortcut to filled, ${count(size)} entries`,
          held(`filling at ${size}`, median(times), 100, time),
        ]),
        ["The larger against the smaller", held("filling's growth", median(large.times) / median(small.times), 1.1)],
        ...browsers.map(({ size, firstMs }) => [
          `First page after unlocking until the badge, ${count(size)} entries`,
          time(firstMs),
        ]),
        ["The scripts in every page, compressed", held("the page scripts' size", bytes / 1024, 15, fine("KiB"))],
        ["Their time on a page with no form", held("the page scripts' time", median(loads), 5, fine("ms"))],
      ],
    );
  } finally {
    for (const { context } of browsers) await context.close();
    for (const size of SIZES) run(coffer(size).command(["lock"]));
    sites.close();
  }
}
