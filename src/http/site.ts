// The web app's files, as the build leaves them.
import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";

const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

const SHARED_POLICY =
  "default-src 'none'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const PAGE_POLICIES = {
  serve: `${SHARED_POLICY}; script-src 'self'; worker-src 'self'; style-src 'self'; img-src data: blob:`,
  // To work without the server, this page starts workers from its memory, and those inherit its policy.
  account: `${SHARED_POLICY}; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; style-src 'self'; img-src data: blob:`,
};
/** A worker from a file is bound by the policy that comes with it. */
const WORKER_POLICY = `${SHARED_POLICY}; script-src 'self' 'wasm-unsafe-eval'`;

/** Answers requests for the page of one way in, and for the files that it loads. */
export function site(folder: string, way: "serve" | "account"): (request: Request) => Response | undefined {
  // Read now, so that an upgrade on disk cannot mix two versions, and so that no request names a file.
  const file = (name: string) => ({ type: TYPES[extname(name)], bytes: readFileSync(join(folder, name)) });
  const assets = readdirSync(join(folder, "assets")).map(
    (name) => [`/assets/${name}`, file(`assets/${name}`)] as const,
  );
  const files = new Map([["/", file(`${way}.html`)], ...assets]);
  const compressed = new Map<string, Buffer<ArrayBuffer>>();

  return (request) => {
    const path = new URL(request.url).pathname;
    const found = files.get(path);
    if (!found) return undefined;
    const headers = new Headers({
      "content-type": `${found.type}; charset=utf-8`,
      "content-security-policy": path === "/" ? PAGE_POLICIES[way] : WORKER_POLICY,
      "cross-origin-opener-policy": "same-origin",
      vary: "accept-encoding",
    });
    if (!/\bgzip\b/.test(request.headers.get("accept-encoding") ?? "")) return new Response(found.bytes, { headers });
    if (!compressed.has(path)) compressed.set(path, gzipSync(found.bytes));
    headers.set("content-encoding", "gzip");
    return new Response(compressed.get(path), { headers });
  };
}
