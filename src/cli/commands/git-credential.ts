import type { VaultApi } from "../../api/vault-api.ts";
import type { Summary } from "../../vault/entry.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import { MIB } from "../../vault/limits.ts";
import { shortId } from "../../vault/path.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { commandHint } from "../hints.ts";
import { entriesFor, type GitRequest, isGits, parseGitRequest, placeFor, REQUEST_END } from "../scripting/git.ts";
import { readInput } from "../terminal/input.ts";
import { entryLabel } from "../terminal/text.ts";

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

/** git before 2.40 sends no date, so without one only a date that the server has just outlived is removed. */
async function renew(api: VaultApi, logins: Login[], expires: string | null): Promise<void> {
  const operations = logins
    .filter((login) => (expires ? login.expires !== expires : Date.parse(login.expires ?? "") <= Date.now()))
    .map(({ id }) => ({ op: "edit", id, edit: { expires } }) as const);
  if (operations.length > 0) await api.change({ label: "set", operations });
}

const store: Action = async ({ out }, api, request, logins) => {
  const { username, password, expires = null } = request;
  if (!password) return;
  const known = logins.filter((login) => login.password === password);
  if (known.length > 0) return renew(api, known.filter(isGits), expires);
  const { path, address } = placeFor(request);
  const setFields = [
    { name: "password", value: password },
    { name: "url", value: address },
  ];
  const { outcome } = await api.set({ path, username, edit: { setFields, expires } });
  if (outcome !== "unchanged") out.note(`coffer: saved the password as ${path}`);
};

const erase: Action = async ({ out }, api, { password }, logins) => {
  const refused = logins.filter((login) => password === undefined || login.password === password);
  const operations = refused.filter(isGits).map(({ id }) => ({ op: "trash", id }) as const);
  if (operations.length > 0) await api.change({ label: "rm", operations });
  for (const login of refused) {
    if (isGits(login)) out.note(`coffer: moved ${login.path} to the trash`);
    else {
      // git does not ask while a helper answers, so the user would be locked out with no clue why.
      out.notes([
        `coffer: the password of ${entryLabel(login)} was refused. The entry is kept, and git will be given it again`,
        `hint: ${commandHint("set", shortId(login.id))} replaces it`,
      ]);
    }
  }
};

const ACTIONS = new Map(Object.entries({ get, store, erase }));

export default command({
  summary: "Give git its passwords",
  description:
    "An entry fits when one of its addresses has exactly the scheme, host and port that git asks for. A password that you type for git is saved in the folder git, and moved to the trash when the server refuses it. Entries elsewhere are never changed: one whose password is refused is named on stderr.",
  args: { action: { help: "get, store or erase; git supplies it" } },
  examples: [["git config --global credential.helper '!coffer git-credential'", "have git ask Coffer"]],
  async run(context, args) {
    // The protocol has a helper ignore what it does not know.
    const action = ACTIONS.get(args.action);
    const isWhole = (read: Buffer) => REQUEST_END.test(read.toString("latin1"));
    const request = action && parseGitRequest(readInput("-", "git's request", MIB, { isWhole }).toString());
    if (!action || !request) return;
    const { openForHelper } = await import("../opening/helper.ts");
    const api = await openForHelper(context, {
      client: "git",
      purpose: `${args.action} the password for ${request.url.protocol}//${request.url.host}`,
      mayUseTerminal: !/^(0|false|no|off)$/i.test(context.session.env.GIT_TERMINAL_PROMPT ?? ""),
    });
    await action(context, api, request, await withPasswords(api, await entriesFor(api, request)));
  },
});
