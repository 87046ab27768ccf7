// A real `coffer serve` on loopback with an unlocked vault, sent mutated REST requests and the app's messages.
import { CHANNEL_PATH } from "../../src/api/serve-channel.ts";
import { mutateValue } from "../mutate.js";
import { send, someHttpRequest, someNoise, start, tokenFrom, withNoise } from "../programs.js";
import { checkExpected, encode, sampleHome, someRequest } from "../requests.js";
import { CREDENTIALS, DRAFT } from "../sample-vault.js";

const field = { entry: "work/büro/example.org", username: "ada", field: "totp" };

const ROUTES = [
  ...["/", "/docs", "/openapi.json", "/index.html", "/open/ticket", "/v1/vaults"].map((path) => [`GET ${path}`]),
  ["GET /v1/entries?offset=0&limit=5"],
  ["GET /v1/entries/$id?reveal=true"],
  ["POST /v1/sessions", { code: "code" }],
  ["POST /v1/search", { text: "e.*g", regex: true, folder: "work", tags: ["ops"], offset: 0, limit: 5 }],
  ["POST /v1/entries", DRAFT],
  ["PATCH /v1/entries/$id", { expires: "2031-01-01", addTags: ["a"], setFields: DRAFT.fields, removeFields: ["key"] }],
  ["POST /v1/get", field],
  ["POST /v1/otp", field],
  ["POST /v1/generate", { length: 20, lowercase: true, uppercase: false, digits: false, symbols: false }],
  ["POST /v1/generate", { words: 5, separator: "-", capitalize: true }],
];

function generate(random) {
  if (random.chance(0.01)) {
    const body = mutateValue(random, { vault: "main", ...CREDENTIALS, keyFile: "AAAA" });
    return { method: "POST", path: "/v1/unlock", body, headers: { authorization: "Bearer $session" } };
  }
  if (random.chance(0.005)) return someHttpRequest(random, [["DELETE /v1/entries/$id"]]);
  if (random.chance(0.65)) return someHttpRequest(random, ROUTES);
  return { message: { ...someRequest(random), ticket: 1 }, noise: random.chance(0.2) && someNoise(random) };
}

/** The vault token of a page, which may make more requests than an integration. */
async function tokenOfPage(root, url) {
  const { line } = await start(root, "coffer.cjs", ["serve", "--port", new URL(url).port, "--no-browser"]);
  const body = encode({ code: new URL(line).hash.slice(1) }, {});
  const [token] = /[0-9a-f]{64}/.exec((await send(url, { method: "POST", path: `${CHANNEL_PATH}/enter`, body })).text);
  return tokenFrom(url, `${CHANNEL_PATH}/unlock`, encode({ name: "main", credentials: CREDENTIALS }, {}), { token });
}

export async function prepare({ root }) {
  // So that the key holder ends with the server.
  process.env.COFFER_AGENT = "off";
  const home = await sampleHome();

  async function open() {
    home.reset();
    const { line: url, close } = await start(root, "coffer.cjs", ["serve", "--port", "0", "--no-browser"]);
    const session = await tokenFrom(url, "/v1/sessions", { code: new URL(url).hash.slice(1) });
    const token = await tokenFrom(url, "/v1/unlock", CREDENTIALS, { token: session });
    const values = { ...home.values, session, token, page: await tokenOfPage(root, url) };

    async function run(input) {
      const { message, noise } = input;
      const body = message && withNoise(encode(message, values), noise);
      const request = message ? { method: "POST", path: `${CHANNEL_PATH}/request`, body } : input;
      const { status, text } = await send(url, request, message ? { token: values.page } : values);
      const what = message?.name ?? request.path.slice(0, 24);
      checkExpected(what, text);
      const after = await send(url, { method: "GET", path: "/v1/entries?limit=0" }, values);
      if (after.status !== 200) throw new Error(`${what} locked the vault`);
      return message ? `message ${/"code":"([a-z-]+)"/.exec(text)?.[1] ?? "done"}` : String(status || "hung up");
    }

    return { run, close };
  }

  return { batch: 600, generate, open };
}
