import type { VaultApi } from "../../api/vault-api.ts";
import type { Summary } from "../../vault/entry.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import { MIB } from "../../vault/limits.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { entriesFor, type GitRequest, isGits, parseGitRequest, placeFor } from "../scripting/git.ts";
import { readInput } from "../terminal/input.ts";

type Login = Summary & { password: string };
type Action = (context: Context, api: VaultApi, request: GitRequest, logins: Login[]) => Promise<void>;

async function withPasswords(api: VaultApi, entries: Summary[]): Promise<Login[]> {
  const logins: Login[] = [];
  for (const entry of entries) {
    try {
      logins.push({ ...entry, password: (await api.get({ entry: entry.id })).value });
    } catch (error) {
      if (!hasCode(error, "not-found")) throw error;
    }
  }
  return logins;
}

const get: Action = async ({ out }, _api, { url }, logins) => {
  const [login, another] = logins;
  if (!login) return;
  if (another) {
    const hint = "put the user name in the remote's address, or set credential.username in git";
    throw new CofferError("ambiguous", `${logins.length} entries fit ${url.host}`, { candidates: logins, hint });
  }
  const { username, password, path, expires } = login;
  // git would take what follows for further attributes.
  if (/[\0\r\n]/.test(username + password)) {
    throw new CofferError("invalid", `git cannot take "${path}": its user name or password has a line break`);
  }
  out.data(`${username && `username=${username}\n`}password=${password}\n`);
  // git then passes over a token that has run out. The date on an entry of the user's own is only a reminder.
  if (expires && isGits(login)) out.data(`password_expiry_utc=${Math.floor(Date.parse(expires) / 1000)}\n`);
};

const store: Action = async ({ out }, api, request, logins) => {
  const { username, password, expires = null } = request;
  if (!password || logins.some((login) => login.password === password)) return;
  const { path, address } = placeFor(request);
  const setFields = [
    { name: "password", value: password },
    { name: "url", value: address },
  ];
  const { outcome } = await api.set({ path, username, edit: { setFields, expires } });
  if (outcome !== "unchanged") out.note(`coffer: saved the password as ${path}`);
};

const erase: Action = async ({ out }, api, { password }, logins) => {
  const refused = logins.filter((login) => isGits(login) && (password === undefined || login.password === password));
  if (refused.length === 0) return;
  await api.change({ label: "rm", operations: refused.map(({ id }) => ({ op: "trash", id })) });
  for (const { path } of refused) out.note(`coffer: moved ${path} to the trash`);
};

const ACTIONS = new Map(Object.entries({ get, store, erase }));

export default command({
  summary: "Give git its passwords",
  description:
    "An entry fits when one of its addresses has exactly the scheme, host and port that git asks for. A password that you type for git is saved in the folder git, and moved to the trash when the server refuses it. Entries elsewhere are never changed.",
  args: { action: { help: "get, store or erase; git supplies it" } },
  examples: [["git config --global credential.helper '!coffer git-credential'", "have git ask Coffer"]],
  async run(context, args) {
    // The protocol has a helper ignore what it does not know.
    const action = ACTIONS.get(args.action);
    const request = action && parseGitRequest(readInput("-", "git's request", MIB).toString());
    if (!action || !request) return;
    const api = await context.openVault();
    await action(context, api, request, await withPasswords(api, await entriesFor(api, request)));
  },
});
