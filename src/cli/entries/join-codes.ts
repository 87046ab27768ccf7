// Offers an authenticator's codes to the logins that they belong to.
import type { CodeJoin, CodeOffer } from "../../api/import-codes.ts";
import type { ImportReport } from "../../api/requests/transfer.ts";
import type { VaultApi } from "../../api/vault-api.ts";
import type { Imported } from "../../formats/types.ts";
import type { Context } from "../context.ts";
import type { Output } from "../terminal/output.ts";
import type { Terminal } from "../terminal/terminal.ts";
import { count } from "../terminal/text.ts";

const withUser = (name: string, username: string) => (username ? `${name} (${username})` : name);

function describe({ title, username, logins }: CodeOffer): string {
  return `  ${withUser(title, username)} -> ${logins.map((login) => withUser(login.path, login.username)).join(" or ")}`;
}

function toTheirLogins(offers: CodeOffer[]): CodeJoin[] {
  return offers.flatMap(({ code, logins }) => logins.map(({ id }) => ({ code, login: id })));
}

/** Nothing is sure of this code, so only an answer that names a login joins it. */
async function askAbout(terminal: Terminal, { title, username, logins }: CodeOffer): Promise<string | undefined> {
  const question = `Add the code of ${withUser(title, username)} to`;
  const [only, ...others] = logins;
  if (!only) return undefined;
  if (others.length === 0) {
    return (await terminal.agree(`${question} ${withUser(only.path, only.username)}?`)) ? only.id : undefined;
  }
  const choices = [...logins, { id: undefined, path: "None: keep it in an entry of its own", username: "" }];
  return (await terminal.choose(`${question} which login?`, choices, (one) => withUser(one.path, one.username))).id;
}

/** With `--join-codes`, the codes whose login is certain. Without it, those that someone at a terminal agrees to. */
export async function chooseJoins(
  { terminal, out }: Context,
  api: VaultApi,
  request: { source: Imported; into?: string; skipOversized?: boolean },
  { joinCodes, dryRun, json }: { joinCodes?: boolean; dryRun?: boolean; json?: boolean },
): Promise<CodeJoin[]> {
  const asks = terminal.interactive && !dryRun && !json;
  if (!joinCodes && !asks) return [];
  const { codes = [] } = await api.importEntries({ ...request, dryRun: true });
  const certain = codes.filter((offer) => offer.certain);
  if (joinCodes) return toTheirLogins(certain);

  const joins: CodeJoin[] = [];
  if (certain.length > 0) {
    out.notes([
      `There is a login with the same site and user name for ${count(certain.length, "code")}:`,
      ...certain.map(describe),
    ]);
    if (await terminal.agree("Add each code to its login?", true)) joins.push(...toTheirLogins(certain));
  }
  for (const offer of codes.filter((other) => !other.certain)) {
    const logins = offer.logins.filter(({ id }) => !joins.some(({ login }) => login === id));
    const login = await askAbout(terminal, { ...offer, logins });
    if (login) joins.push({ code: offer.code, login });
  }
  return joins;
}

/** `wasAsked` is for someone who has just turned the offers down. */
export function printJoins(
  out: Output,
  { joined = [], codes = [] }: ImportReport,
  dryRun: boolean,
  wasAsked: boolean,
): void {
  if (joined.length > 0) {
    out.notes([
      `${dryRun ? "Would add" : "Added"} a code to ${count(joined.length, "login")}:`,
      ...joined.map((path) => `  ${path}`),
    ]);
  }
  if (wasAsked) return;
  const list = (offers: CodeOffer[], heading: string) =>
    offers.length > 0 && out.notes([heading, ...offers.map(describe)]);
  list(
    codes.filter(({ certain }) => certain),
    "With --join-codes these codes go to their logins:",
  );
  list(
    codes.filter(({ certain }) => !certain),
    "These codes may belong to a login. An import on a terminal asks about each:",
  );
}
