// The `account` subcommands that begin and end a login.
import { serverUrl } from "../../sync/server-url.ts";
import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";
import { readNewPassphrase } from "../keys/new-passphrase.ts";
import { ALLOW_WEAK_OPTION, JSON_OPTION } from "../options.ts";
import { hasVault, notLoggedIn, SERVER_OPTION, storedAccount } from "./in-use.ts";
import { abandon, DEVICE_OPTION, deviceName, keepLogin, logIn, refuseOtherAccount, syncThrough } from "./login.ts";

const ADDRESS = { help: "the server's https:// address" } as const;
const NAME = { help: "the account's name" } as const;
const INVITATION_OPTION = {
  invitation: { value: "CODE", help: "from whoever runs the server, if it needs one" },
} as const;

const nameTaken = (name: string) => new CofferError("exists", `the name ${name} is taken`);

export const check = command({
  summary: "Check that a name is free",
  description: "It exits with 0 if so, and with 2 if it is taken.",
  args: { url: ADDRESS, name: NAME },
  options: INVITATION_OPTION,
  examples: [["coffer account check https://sync.example.org ada", "see whether ada can be registered"]],
  async run(context, { url, name }, { invitation }) {
    const { isNameFree } = await import("../../sync/account.ts");
    if (!(await isNameFree(url, name, invitation))) throw nameTaken(name);
    context.out.note(`The name ${name} is free.`);
  },
});

export const register = command({
  summary: "Create an account on a server",
  description:
    "It asks for a passphrase for the account (or reads COFFER_ACCOUNT_PASSPHRASE), and prints the account secret. " +
    "Logging in needs both, and nobody can reset either. The vault, if there is one, stays logged in.",
  args: { url: ADDRESS, name: NAME },
  options: { ...INVITATION_OPTION, ...DEVICE_OPTION, ...ALLOW_WEAK_OPTION, ...JSON_OPTION },
  examples: [["coffer account register https://sync.example.org ada", "create the account ada"]],
  async run(context, { name, ...args }, { invitation, allowWeak, json, ...options }) {
    const { out, terminal } = context;
    const url = serverUrl(args.url);
    const { Account, isNameFree, registrationMode } = await import("../../sync/account.ts");
    // Whatever can be refused is refused before anyone types a passphrase twice.
    const api = (await hasVault(context)) ? await context.openVault() : undefined;
    if (invitation === undefined && terminal.available && (await registrationMode(url)) === "invite") {
      invitation = (await terminal.ask("Invitation: ")).trim();
    }
    if (!(await isNameFree(url, name, invitation))) throw nameTaken(name);
    refuseOtherAccount((await api?.accounts())?.find((present) => present.url === url));

    const wanted = { variable: "COFFER_ACCOUNT_PASSPHRASE", label: "New account passphrase", allowWeak } as const;
    const passphrase = await readNewPassphrase(context, wanted);
    const device = await deviceName(context, options.device);
    const account = await Account.register({ url, name, passphrase, device, invitation });
    const { login } = account;
    try {
      if (api) await keepLogin(context, account);
      else await abandon(account);
    } finally {
      // The account exists whether or not the vault could keep its secret.
      out.notes([
        `Registered ${login.name} at ${url}. Logging in needs this account secret as well as the passphrase,`,
        "and nobody can reset it. Write it down, and keep it away from this computer.",
      ]);
      if (json) out.json({ url, name: login.name, accountSecret: login.secret });
      else out.line(out.isTerminal ? `\n  ${out.paint("bold", login.secret)}\n` : login.secret);
    }
    out.note(`Next: ${api ? "" : '"coffer init", then '}"coffer remote add ${url}" and "coffer sync".`);
  },
});

export const login = command({
  summary: "Log the vault in to an account",
  description:
    "It asks for the account's passphrase and secret, or reads COFFER_ACCOUNT_PASSPHRASE and COFFER_ACCOUNT_SECRET. " +
    "Where a session has expired, the passphrase is enough. The login is kept sealed in the vault, so on a device " +
    'that has none yet, use "coffer clone URL".',
  args: { url: { ...ADDRESS, optional: true }, name: { ...NAME, optional: true } },
  options: DEVICE_OPTION,
  examples: [
    ["coffer account login https://sync.example.org ada", "log in"],
    ["coffer account login", "log in again after the session has ended"],
  ],
  async run(context, args, { device }) {
    if (!(await hasVault(context))) {
      throw new CofferError("no-vault", "there is no vault here to keep the login in", {
        hint: '"coffer clone URL" logs in and fetches one; "coffer init" creates one',
      });
    }
    const stored = (await storedAccount(context, args.url))?.account.login;
    const url = args.url === undefined ? stored?.url : serverUrl(args.url);
    if (url === undefined)
      throw new CofferError("invalid", "the server's address is needed", { hint: "coffer account login URL NAME" });
    refuseOtherAccount(stored, args.name ?? stored?.name);
    if (args.name === undefined && !stored && !context.terminal.available) {
      throw new CofferError("invalid", "the account's name is needed", { hint: "coffer account login URL NAME" });
    }

    const { account } = await logIn(context, url, {
      account: args.name ?? stored?.name,
      secret: stored?.secret,
      device,
    });
    await keepLogin(context, account);
    const api = await context.openVault();
    const isThere = await account.holds((await api.info()).id);
    if (isThere) await syncThrough(context, url);
    const next = isThere ? "This vault syncs through it." : `"coffer remote add ${url}" syncs this vault through it.`;
    context.out.note(`Logged in to ${url} as ${account.login.name}. ${next}`);
  },
});

export const logout = command({
  summary: "Log the vault out",
  description: "It stops syncing with that server and forgets the account secret. Nothing is deleted, here or there.",
  options: SERVER_OPTION,
  examples: [["coffer account logout", "end this device's session"]],
  async run(context, _, { server }) {
    const { terminal, out } = context;
    const stored = await storedAccount(context, server);
    if (!stored) throw notLoggedIn('"coffer account" lists the logins');
    const { url, name } = stored.account.login;
    if (terminal.interactive) {
      out.note('Logging in again will need the account secret, which "coffer account secret" prints until then.');
      await context.confirm(`log out of ${url}`);
    }
    await stored.account.logOut().catch((error: unknown) => {
      if (!(error instanceof CofferError)) throw error;
      out.warn(`${error.message}; the session lasts until it expires or another device revokes it`);
    });
    await stored.api.forgetLogin({ url });
    out.note(`Logged ${name} out of ${url}.`);
  },
});
