// Chromium with the extension, and made-up sites for it on loopback. For the tests and the benchmark.
import { execFileSync } from "node:child_process";
import { createHash, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { createRequire } from "node:module";
import { join } from "node:path";
import { findBrowser, UNWANTED_FEATURES } from "./browsers.mjs";

/**
 * One pair of servers for every host name. `serve(address, html, headers)` sets what is at an address, and returns
 * the address; a function in place of `html` is given the request and the response. `requests` lists all that was asked for.
 */
export async function startSites(folder) {
  const [key, cert] = [join(folder, "site-key.pem"), join(folder, "site-cert.pem")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test".split(" ");
  execFileSync("openssl", [...request, "-keyout", key, "-out", cert], { stdio: "ignore" });
  const publicKey = new X509Certificate(readFileSync(cert)).publicKey.export({ type: "spki", format: "der" });

  const pages = new Map();
  const requests = [];
  const answer = (scheme) => (request, response) => {
    const { origin, pathname, href } = new URL(request.url, `${scheme}://${request.headers.host}`);
    requests.push(href);
    const [html, headers] = pages.get(origin + pathname) ?? ["<title>Done</title><h1>Done</h1>"];
    if (typeof html === "function") return html(request, response);
    response.writeHead(200, { "content-type": "text/html; charset=utf-8", ...headers }).end(`<!doctype html>${html}`);
  };
  const tls = { key: readFileSync(key), cert: readFileSync(cert) };
  const servers = [createServer(answer("http")), createTlsServer(tls, answer("https"))];
  await Promise.all(servers.map((server) => once(server.listen(0, "127.0.0.1"), "listening")));
  return {
    plainPort: servers[0].address().port,
    tlsPort: servers[1].address().port,
    spki: createHash("sha256").update(publicKey).digest("base64"),
    requests,
    serve(address, html, headers) {
      const { origin, pathname } = new URL(address);
      pages.set(origin + pathname, [html, headers]);
      return address;
    },
    close() {
      for (const server of servers) server.close().closeAllConnections();
    },
  };
}

/** Every name leads to `sites`: ports 443 and 8443 by https, and any other by http. */
export function launchWithExtension({ profile, extension, sites, args = [], ...options }) {
  const { chromium } = createRequire(import.meta.url)("playwright-core");
  const [tls, plain] = [`127.0.0.1:${sites.tlsPort}`, `127.0.0.1:${sites.plainPort}`];
  return chromium.launchPersistentContext(profile, {
    executablePath: findBrowser("COFFER_CHROMIUM", ["chromium", "chromium-browser"]),
    viewport: { width: 1000, height: 700 },
    args: [
      `--disable-extensions-except=${extension}`,
      `--load-extension=${extension}`,
      "--no-proxy-server",
      "--disable-quic",
      `--host-resolver-rules=MAP *:443 ${tls}, MAP *:8443 ${tls}, MAP * ${plain}, EXCLUDE 127.0.0.1`,
      `--ignore-certificate-errors-spki-list=${sites.spki}`,
      `--disable-features=${UNWANTED_FEATURES}`,
      ...args,
    ],
    ...options,
  });
}

/** Returns a function that presses Alt+Shift+L. Playwright's keyboard gives no native key code, which the browser needs. */
export async function shortcutOf(page) {
  const session = await page.context().newCDPSession(page);
  const key = { modifiers: 9, key: "L", code: "KeyL", windowsVirtualKeyCode: 76, nativeVirtualKeyCode: 46 };
  return async () => {
    await session.send("Input.dispatchKeyEvent", { type: "rawKeyDown", ...key });
    await session.send("Input.dispatchKeyEvent", { type: "keyUp", ...key });
  };
}
