// Which entries fit what git asks for.
import type { VaultApi } from "../../api/vault-api.ts";
import type { Summary } from "../../vault/entry.ts";
import { isInFolder } from "../../vault/path.ts";

/** The only folder in which git's word changes anything. */
const FOLDER = "git";

export interface GitRequest {
  url: URL;
  /** Sent only with `credential.useHttpPath`. */
  path?: string;
  username?: string;
  password?: string;
  /** When a token from another helper runs out. */
  expires?: string;
}

const trimmed = (path: string): string => path.replace(/^\/+|(\.git)?\/*$/g, "");

/** A request ends at a blank line. Whoever sent it may keep the pipe open while waiting for the answer. */
export const REQUEST_END = /(?:^|\r?\n)\r?\n/;

/** Undefined for what has no host, such as a certificate's passphrase. */
export function parseGitRequest(text: string): GitRequest | undefined {
  const lines = text.split(REQUEST_END, 1)[0]?.split(/\r?\n/) ?? [];
  const attributes = Object.fromEntries(lines.map((line) => line.split(/=(.*)/s)));
  const { protocol, host, path, username, password, password_expiry_utc: seconds = "" } = attributes;
  const expires = /^[1-9]\d{0,10}$/.test(seconds) ? new Date(seconds * 1000).toISOString() : undefined;
  const isPlain = /^[a-z][a-z\d+.-]*$/i.test(protocol ?? "") && /^[^\s@/\\?#]+$/.test(host ?? "");
  const url = isPlain ? URL.parse(`${protocol}://${host}`) : null;
  return url ? { url, path: path && trimmed(path), username, password, expires } : undefined;
}

/** How closely an entry's address fits: -1 for not at all, and more for each character of a path that does. */
function closeness({ url, path }: GitRequest, address: string): number {
  const own = URL.parse(address);
  if (own?.protocol !== url.protocol || own.host.toLowerCase() !== url.host.toLowerCase()) return -1;
  const ownPath = trimmed(own.pathname);
  if (path === undefined || ownPath === "") return 0;
  return `${new URL(`/./${path}`, url).pathname}/`.startsWith(`/${ownPath}/`) ? ownPath.length : -1;
}

export const isGits = ({ path }: Summary): boolean => isInFolder(path, FOLDER);

/** The entries that fit best. What git stored comes first: a site's own password is seldom the token that git needs. */
export async function entriesFor(api: VaultApi, request: GitRequest): Promise<Summary[]> {
  const { url, username } = request;
  // An entry may spell an international name in its own letters.
  const { entries } = await api.list({ text: url.hostname.includes("xn--") ? "" : url.hostname });
  const scored = entries
    .filter((entry) => !username || entry.username === username)
    .map((entry) => ({ entry, score: Math.max(-1, ...entry.urls.map((address) => closeness(request, address))) }))
    .filter(({ score }) => score >= 0)
    .map(({ entry, score }) => ({ entry, score: score + (isGits(entry) ? 0.5 : 0) }));
  const best = scored.reduce((most, { score }) => Math.max(most, score), 0);
  return scored.filter(({ score }) => score === best).map(({ entry }) => entry);
}

/** Where a credential from git is kept, and the address that it gets. */
export function placeFor({ url, path }: GitRequest): { path: string; address: string } {
  const rest = path ? `${url.host}/${path}` : url.host;
  const scheme = url.protocol === "https:" ? "" : `${url.protocol.slice(0, -1)}/`;
  return { path: `${FOLDER}/${scheme}${rest}`, address: `${url.protocol}//${rest}` };
}
