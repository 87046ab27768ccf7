// `fetch`, answered from files by a stand-in for a sync server with one account. No socket is ever opened.
import { unsupported } from "./current.js";
import { fs } from "./file-system.js";

export const SERVER_URL = "https://server.invalid";
const VAULT_LIST = "/account/vault-list";

const pack = (name) => `/server/${name}`;
const refusal = (status, code) => ({ status, json: { error: { code, message: code } } });
const readList = () =>
  fs.existsSync(VAULT_LIST) ? JSON.parse(fs.readFileSync(VAULT_LIST)) : { version: 0, sealed: "" };

function listPacks() {
  return { json: { packs: fs.readdirSync("/server").map((name) => ({ name, size: fs.statSync(pack(name)).size })) } };
}

function replaceList(_, body) {
  if (JSON.parse(Buffer.from(body)).version !== readList().version + 1) return refusal(409, "stale");
  fs.writeFileSync(VAULT_LIST, body);
  return {};
}

function putPack(name, body) {
  fs.writeFileSync(pack(name), body);
  return { json: { missingParts: 0 } };
}

const getPack = (name) =>
  fs.existsSync(pack(name)) ? { bytes: fs.readFileSync(pack(name)) } : refusal(404, "no-pack");

/** Packs here are far smaller than a part. */
const ROUTES = [
  [/^GET \/server$/, () => ({ json: { registration: "open" } })],
  [/^POST \/name-checks$/, () => ({ json: { free: true } })],
  [/^POST \/(accounts|sessions)$/, () => ({ json: { token: "t".repeat(32) } })],
  [/^GET \/account$/, () => ({ json: { usedBytes: 0, quotaBytes: 2 ** 32 } })],
  [/^GET \/vault-list$/, () => ({ json: readList() })],
  [/^PUT \/vault-list$/, replaceList],
  [/^PUT \/vaults\/\w+$/, () => ({})],
  [/^GET \/vaults\/\w+\/packs$/, listPacks],
  [/^GET \/vaults\/\w+\/packs\/(\w+)\/parts\/0$/, getPack],
  [/^PUT \/vaults\/\w+\/packs\/(\w+)\/parts\/0\?/, putPack],
  [/^DELETE \/vaults\/\w+\/packs\/(\w+)$/, (name) => fs.rmSync(pack(name), { force: true }) ?? {}],
];

function answer(request, body) {
  for (const [pattern, handle] of ROUTES) {
    const match = pattern.exec(request);
    if (match) return handle(match[1], body);
  }
  return refusal(404, unsupported(`the request ${request}`).message);
}

export async function fetch(url, { method, body }) {
  const request = `${method} ${url.replace(`${SERVER_URL}/v1`, "")}`;
  const { status = 200, json = {}, bytes = Buffer.from(JSON.stringify(json)) } = answer(request, body);
  const chunks = [bytes];
  return {
    status,
    headers: new Map([["coffer-pack-size", String(bytes.length)]]),
    body: { getReader: () => ({ read: async () => ({ value: chunks.pop() }) }) },
  };
}
