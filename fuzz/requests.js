// Sound requests for the agent and `coffer serve`, to be mutated. Those that take the address of a remote are left
// out, so that no mutation can send anything to another host or folder.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { encodeMessage } from "../src/api/wire.ts";
import { mutateValue, repeatedly, withUnwritable } from "./mutate.js";
import { ATTACHMENTS, CREDENTIALS, DRAFT, HIDDEN, sampleDevice, saveAsFile } from "./sample-vault.js";

const ref = { entry: "work/büro/example.org", username: "ada", trashed: false };
const draft = { ...DRAFT, icon: "letter:E", created: "2020-01-01", updated: "2021-01-01", attachments: ATTACHMENTS };
const edit = {
  ...{
    category: "Card",
    icon: "letter:A",
    expires: "2031-01-01",
    favourite: false,
    addTags: ["a"],
    removeTags: ["ops"],
  },
  ...{ setFields: [{ id: "pin", name: "pin", type: "number", value: "1" }], removeFields: [], fieldOrder: ["pin"] },
  addAttachments: ATTACHMENTS,
};
const change = (operation) => ["change", { label: "edit", operations: [operation] }];
const source = { format: "csv", plaintext: true, entries: [{ ...draft, history: [draft] }], skipped: [], warnings: [] };
const file = { name: "a.csv", bytes: Buffer.from("name,url,username,password\na,https://example.org,ada,secret\n") };

const REQUESTS = [
  ...["info", "facets", "undo", "settings", "verify", "backup", "remotes", "accounts", "dueMaintenance"].map((name) => [
    name,
  ]),
  ...["find", "show", "history"].map((name) => [name, { ...ref, reveal: true }]),
  ["get", { ...ref, field: "password" }],
  ["otp", { ...ref, field: "totp", advance: true }],
  ["attachment", { ...ref, name: "note.txt" }],
  ["list", { text: "exa", folder: "work", tags: ["ops"], sort: "title", titlesFirst: true, offset: 0, limit: 9 }],
  ["list", { text: "e.*g", regex: true, within: ["notes"], field: { name: "url", value: "e" }, state: "all" }],
  ["log", { limit: 5 }],
  ["set", { path: "work/new", username: "ada", alwaysNew: false, edit }],
  ["set", { path: "conflict", edit: { resolve: [{ part: "title", revision: "0".repeat(32) }] } }],
  change({ op: "create", entry: { ...draft, history: [draft] } }),
  change({ op: "edit", id: "$id", edit: { ...edit, folder: "home", title: "moved" } }),
  change({ op: "copy", id: "$id", folder: "home", title: "copy", withValues: true }),
  change({ op: "revert", id: "$id", version: 1 }),
  ...["trash", "restore"].map((op) => change({ op, id: "$id" })),
  ["purge", { ids: ["$id"] }],
  ["changeSettings", { settings: { generator: { length: 20, words: 0 }, theme: "dark" } }],
  ["importFile", { file, into: "in", onDuplicate: "replace", encoding: "utf-8", columns: { title: "name" } }],
  ["importEntries", { source, into: "in", onDuplicate: "skip", dryRun: false }],
  ["export", { format: "json", folder: "work", history: true }],
  ["merge", { pack: Buffer.from("COFFERPK\0\0\0\x02{}"), keepSlots: [] }],
  ["audit", { breaches: { "0123456789": 3 }, exposedFile: "a", lastBackup: "2020-01-01" }],
  ["openHidden", HIDDEN],
  ["closeHidden", { token: "0".repeat(32) }],
  ["hide", { path: "home", ...HIDDEN, allowWeak: true }],
  ["unhide", { path: "private", ...HIDDEN }],
  ["rotate", { cipher: "cascade" }],
  ["confirm", { credentials: CREDENTIALS }],
  ["removeKey", { credentials: CREDENTIALS, slot: "none", recoveryCode: "0000-0000" }],
  ["removeRemote", { name: "none" }],
];

export function someRequest(random) {
  const [name, params = {}] = random.pick(REQUESTS);
  return { name, params: random.chance(0.1) ? params : repeatedly(random, params, mutateValue) };
}

/** In the encoding of api/wire.ts. `values` fills in names such as `$id`, which differ from run to run. */
export function encode(message, values) {
  const bytes = Buffer.from(encodeMessage(message));
  const end = 4 + bytes.readUInt32BE();
  return Buffer.concat([
    sized(Buffer.from(fill(withUnwritable(`${bytes.subarray(4, end)}`), values))),
    bytes.subarray(end),
  ]);
}

export function fill(text, values) {
  return text.replace(/\$([a-z]+)\b/gi, (whole, name) => (Object.hasOwn(values, name) ? values[name] : whole));
}

export function sized(bytes) {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(bytes.length);
  return Buffer.concat([length, bytes]);
}

/** `reset` leaves COFFER_HOME with the sample vault as `main`, and nothing else. */
export async function sampleHome() {
  const home = process.env.COFFER_HOME;
  const path = join(home, "vaults/main.db");
  const empty = () => {
    rmSync(home, { recursive: true, force: true });
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  };
  const device = await sampleDevice();
  empty();
  await saveAsFile(device, path);
  const bytes = readFileSync(path);
  function reset() {
    empty();
    writeFileSync(path, bytes, { mode: 0o600 });
  }
  return { home, reset, values: { file: path, id: (await device.api.show(ref)).id } };
}

/** Another process gives only this much of an error that it did not expect. */
export function checkExpected(what, answer) {
  const [failure] = /the request failed unexpectedly \(\w*\)/.exec(answer) ?? [];
  if (failure) throw new Error(`${what}: ${failure}`);
}
