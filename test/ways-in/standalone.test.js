import { readFileSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { MADE_UP, PASSWORD } from "../formats/made-up.js";
import { openPage, unlock } from "../support/browser.js";
import { scratchHome, scratchVault } from "../support/home.js";
import { mockServer } from "../support/server.js";
import * as step from "./steps.js";

const { addLogin, click, download, lists, lock, sees, soon, warnsOnLeaving } = step;

/** As in a browser that cannot save in place. */
const withoutPickers = () => Object.assign(window, { showOpenFilePicker: undefined, showSaveFilePicker: undefined });

function refuseWriting() {
  FileSystemHandle.prototype.requestPermission = async () => "denied";
}

let file;
let address;

beforeAll(async () => {
  const home = scratchHome();
  file = home.path("coffer.html");
  await home.ok(["standalone", "--out", file]);
  address = pathToFileURL(file).href;
});

async function pick(page, path) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), click(page, /^Open a vault file/)]);
  await chooser.setFiles(path);
}

function paste(page, name, bytes) {
  return page.evaluate(
    ([name, bytes]) => {
      const clipboardData = new DataTransfer();
      clipboardData.items.add(new File([new Uint8Array(bytes)], name));
      dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
    },
    [name, [...bytes]],
  );
}

test("from a disk: a new vault outlasts a lock, is saved, and opens again here and in the terminal", async () => {
  expect(statSync(file).size).toBeLessThan(4 * 1024 * 1024);
  const page = await openPage(address, { initScript: [withoutPickers, step.withCheapVaults] });
  await click(page, "Create a new vault");
  await step.createVault(page);
  await addLogin(page, "Bank", "tangerine-77");
  expect(page.workers()).toHaveLength(1);

  await lock(page);
  await sees(page, "It has unsaved changes");
  await soon(() => page.workers()).toEqual([]);
  expect(await warnsOnLeaving(page)).toBe(true);
  await unlock(page);
  const saved = await download(page, () => click(page, "Save now"));
  expect(saved.name).toBe("main.coffer");
  await soon(() => warnsOnLeaving(page)).toBe(false);
  expect(await step.stored(page)).toEqual({ session: [], other: [] });

  const home = scratchHome();
  await home.ok(["restore", home.write(saved.name, saved.bytes)]);
  expect(await home.ok(["get", "Bank"])).toBe("tangerine-77\n");
  await page.reload();
  await pick(page, home.path(saved.name));
  await unlock(page);
  await lists(page, ["Bank"]);
  expect(await warnsOnLeaving(page)).toBe(false);
  step.expectDiscreet(page, address, /^$/);
});

test("a portable drive's page opens its pack by a drop, and the terminal takes in what it saved", async () => {
  const home = await scratchVault("--cipher", "cascade");
  await home.set("Library", "from the terminal");
  await home.ok(["portable", home.path("drive")]);
  const page = await openPage(pathToFileURL(home.path("drive/coffer.html")).href, { initScript: refuseWriting });
  await sees(page, "Open a vault file");
  const devtools = await page.context().newCDPSession(page);
  const data = { items: [], files: [home.path("drive/coffer-browser.coffer")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await devtools.send("Input.dispatchDragEvent", { type, x: 600, y: 400, data });
  }
  await unlock(page);
  await addLogin(page, "Bank", "tangerine-77");
  await lists(page, ["Bank", "Library"]);

  const saved = await download(page, () => click(page, "Save now"));
  const pack = home.write(`drive/${saved.name}`, saved.bytes);
  expect(await home.ok(["get", "Bank", "--vault", "drive/coffer.db"])).toBe("tangerine-77\n");
  await home.ok(["merge", pack]);
  expect(await home.ok(["get", "Bank"])).toBe("tangerine-77\n");
});

test("from a static host: it saves in place, keeps what another wrote meanwhile, and has no network", async () => {
  const reached = [];
  const host = await mockServer((request, response) => {
    reached.push(request.url);
    response.setHeader("content-type", "text/html").end(readFileSync(file));
  });
  const home = await scratchVault();
  const backUp = async () => {
    await home.ok(["backup", "--out", "copy.coffer", "--yes"]);
    return [...readFileSync(home.path("copy.coffer"))];
  };
  // No test can work the system's picker, so this one hands out a real handle to the origin's private folder.
  const initScript = () => {
    window.handle = async () => (await navigator.storage.getDirectory()).getFileHandle("disk.coffer", { create: true });
    window.showOpenFilePicker = async () => [await window.handle()];
  };
  const page = await openPage(host, { initScript });
  const write = (bytes) =>
    page.evaluate(
      async (bytes) => new Blob([new Uint8Array(bytes)]).stream().pipeTo(await (await handle()).createWritable()),
      bytes,
    );
  const read = () =>
    page.evaluate(async () => [...new Uint8Array(await (await (await handle()).getFile()).arrayBuffer())]);

  await write(await backUp());
  await click(page, /^Open a vault file/);
  await unlock(page);
  await addLogin(page, "Bank", "tangerine-77");
  await home.set("Library", "from the terminal");
  await write(await backUp());
  await click(page, "Save now");
  await soon(() => warnsOnLeaving(page)).toBe(false);
  await lists(page, ["Bank", "Library"]);
  await home.ok(["restore", home.write("disk.coffer", Buffer.from(await read())), "--vault", "check"]);
  expect((await home.json(["ls", "--vault", "check"])).map(({ path }) => path)).toEqual(["Bank", "Library"]);

  await addLogin(page, "Garage", "4711");
  await write([1, 2, 3]);
  await click(page, "Save now");
  await sees(page, "was not saved");
  expect([await read(), await warnsOnLeaving(page)]).toEqual([[1, 2, 3], true]);

  expect(page.problems).toEqual([]);
  const tryFetch = (url) =>
    fetch(url).then(
      () => "sent",
      () => "refused",
    );
  expect(await page.evaluate(tryFetch, `${host}/page`)).toBe("refused");
  expect(await page.workers()[0].evaluate(tryFetch, `${host}/worker`)).toBe("refused");
  expect(reached).toEqual(["/"]);
});

test("a pasted file that is no pack, or a damaged one, is refused with its cause", async () => {
  const home = await scratchVault();
  await home.set("Library", "from the terminal");
  await home.ok(["backup", "--out", "copy.coffer"]);
  const pack = readFileSync(home.path("copy.coffer"));
  const page = await openPage(address);
  await sees(page, "Open a vault file");

  await paste(page, "main.db", readFileSync(home.vaultFile()).subarray(0, 100));
  await sees(page, "is a database");
  await paste(page, "empty.coffer", []);
  await sees(page, "not a Coffer backup");
  await paste(page, "copy.coffer", pack.subarray(0, -1));
  await step.fill(page, "Passphrase", home.env.COFFER_PASSPHRASE);
  await click(page, "Unlock");
  await sees(page, /damaged|cut short/);
  await paste(page, "whole.coffer", pack);
  await sees(page, "Unlock whole");
  await unlock(page);
  await lists(page, ["Library"]);
});

test("the page imports a folder, an encrypted authenticator and a picture, and offers a code to its login", async () => {
  const home = scratchHome();
  const page = await openPage(address, { initScript: [withoutPickers, step.withCheapVaults] });
  await click(page, "Create a new vault");
  await step.createVault(page);
  const dialog = page.getByRole("dialog");
  async function preview(label, path, passphrase) {
    await page.keyboard.press("ControlOrMeta+k");
    await dialog.getByRole("option", { name: /^Import/ }).click();
    await dialog.getByLabel("Import a whole folder").setChecked(label === "Folder");
    await dialog.getByLabel(label, { exact: true }).setInputFiles(path);
    await click(page, "Preview");
    if (!passphrase) return;
    await step.fill(page, "The file's passphrase", passphrase);
    await click(page, "Preview");
  }
  async function finish(outcome) {
    await dialog.getByRole("button", { name: "Import", exact: true }).click();
    await sees(page, outcome);
    await click(page, "Done");
  }

  for (const [path, bytes] of Object.entries(MADE_UP.opvault)) home.write(`old.opvault/${path}`, bytes);
  await preview("Folder", home.path("old.opvault"), PASSWORD);
  await finish("Added 2 entries");
  await preview("File", home.write("door.csv", "name,url,username,password\nFlat,https://door.example,bo,pw\n"));
  await finish("Added 1 entry");

  await preview("File", home.write("codes.jpg", MADE_UP["qr-code jpeg"]));
  const choice = dialog.getByLabel("The code of Door (bo)");
  expect(await choice.locator("option:checked").textContent()).toBe("Add it to Flat (bo)");
  await finish("Added 1 entry, and a code to 1 login");
  await preview("File", home.write("ente.txt", MADE_UP["ente-encrypted"]), PASSWORD);
  await finish("Added 1 entry");
});
