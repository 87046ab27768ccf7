// What KeePassXC-Browser can ask, once its message has been decrypted.
import type { Choice } from "../../api/requests/filling.ts";
import * as s from "../../api/schemas.ts";
import { randomId } from "../../crypto/random.ts";
import { hasCode } from "../../vault/errors.ts";
import { hostCalls } from "../calls.ts";
import type { Surroundings, VaultLink } from "../vault-link.ts";
import { ProtocolFailure } from "./failures.ts";
import { digest, isPaired, type Pairing, pair } from "./pairings.ts";

export type Action = (message: unknown) => Promise<object>;

interface Group {
  name: string;
  uuid: string;
  children: Group[];
}

const PAIRING = s.object({ id: s.string(), key: s.string() });
const LOGIN = s.object({ url: s.string(), login: s.text, password: s.string(), uuid: s.text, groupUuid: s.text });
const SHORTEST_KEY = 43;

const read = <T>(schema: Parameters<typeof s.checked<T>>[1], message: unknown) =>
  s.checked("the message", schema, message);

/** The actions for one exchange of keys. Nothing that they remember outlasts it. */
export function actionsFor(link: VaultLink, surroundings: Surroundings): Record<string, Action> {
  const { env } = surroundings;
  const { api } = link;
  /** The address at which each entry was given out. Only those entries give a code, or take a new password. */
  const given = new Map<string, string>();
  /** Whether a person has allowed a host the logins that were saved for other hosts of its site. */
  const allowances = new Map<string, Promise<boolean>>();
  const folders = new Map<string, string>();
  let pairing: Pairing | undefined;

  const vaultHash = async () => digest((await api.info()).id);

  /** Checked at each action, so that forgetting a pairing ends it at once. */
  async function admit(offered = pairing ? [pairing] : []): Promise<{ hash: string; id: string }> {
    const hash = await vaultHash();
    pairing = offered.find((one) => isPaired(env, hash, one));
    if (!pairing) throw new ProtocolFailure("unpaired", "this browser is not paired with the vault");
    return { hash, id: pairing.id };
  }

  function mayUseOthers(host: string, others: Choice[]): Promise<boolean> {
    const hosts = [...new Set(others.map(({ fit }) => fit?.host))].sort().join(", ");
    const purpose = `use on ${host} the logins saved for ${hosts}`;
    const refusal = (error: unknown) => (hasCode(error, "forbidden") ? false : Promise.reject(error));
    const answer = allowances.get(purpose) ?? link.consent(purpose).then(() => true, refusal);
    allowances.set(purpose, answer);
    answer.catch(() => allowances.delete(purpose));
    return answer;
  }

  /** The extension passes passwords to the page's script unasked, so any but the host's own need a person's word. */
  async function fitting(url: string): Promise<Choice[]> {
    const all = /^https?:/.test(url) ? await api.logins({ frame: { url } }) : [];
    const safe = all.filter(({ warnings }) => warnings.length === 0);
    const own = safe.filter(({ fit }) => fit?.closeness === "host" || fit?.closeness === "pattern");
    return own.length === 0 && safe.length > 0 && (await mayUseOthers(new URL(url).host, safe)) ? safe : own;
  }

  async function release(url: string, entries: string[]) {
    try {
      return await link
        .apiWith({ purpose: `use the logins for ${new URL(url).host}` })
        .releaseLogins({ frame: { url }, entries });
    } catch (error) {
      // A guard's prompt that is cancelled must not make the extension show the vault as locked.
      if (hasCode(error, "locked") && (await link.isUnlocked()))
        throw new ProtocolFailure("denied", "that was not allowed");
      throw error;
    }
  }

  function groupFor(folder: string, all: string[] = []): Group {
    const uuid = digest(folder).slice(0, 32);
    folders.set(uuid, folder);
    const prefix = folder && `${folder}/`;
    const inside = all.filter((path) => path.startsWith(prefix));
    const names = new Set(inside.map((path) => path.slice(prefix.length).split("/")[0]));
    const children = [...names].map((name) => groupFor(prefix + name, inside));
    return { name: folder.split("/").at(-1) || "Root", uuid, children };
  }

  function addressOf(uuid: string): string {
    const url = given.get(uuid);
    if (!url) throw new ProtocolFailure("no-entry", "that entry has not been offered to this browser");
    return url;
  }

  return {
    "get-databasehash": async () => ({ action: "hash", hash: await vaultHash() }),

    async associate(message) {
      const { idKey: key } = read(s.object({ idKey: s.string() }), message);
      if (key.length < SHORTEST_KEY) throw new ProtocolFailure("unpaired", "the identification key is too short");
      const hash = await vaultHash();
      await link.consent("pair, and from then on to read and save the logins of any site");
      const fresh = { id: `coffer-${randomId().slice(0, 8)}`, key };
      pair(env, hash, fresh);
      return admit([fresh]);
    },

    "test-associate": (message) => admit([read(PAIRING, message)]),

    async "get-logins"(message) {
      const { url, keys } = read(s.object({ url: s.string(), keys: s.array(PAIRING) }), message);
      const admitted = await admit(keys);
      const ids = (await fitting(url)).map(({ id }) => id);
      if (ids.length === 0) throw new ProtocolFailure("no-logins", "no logins were found");
      const entries = (await release(url, ids)).map(({ id, title, folder, username, password, code, isExpired }) => {
        given.set(id, url);
        const expired = isExpired ? "true" : undefined;
        return {
          uuid: id,
          name: title,
          group: folder,
          login: username,
          password,
          totp: code,
          expired,
          stringFields: [],
        };
      });
      return { ...admitted, count: entries.length, entries };
    },

    async "get-totp"(message) {
      const { uuid } = read(s.object({ uuid: s.string() }), message);
      await admit();
      return { totp: (await release(addressOf(uuid), [uuid]))[0]?.code ?? "" };
    },

    async "set-login"(message) {
      const { url, login: username, password, uuid, groupUuid = "" } = read(LOGIN, message);
      const { hash } = await admit();
      if (password === "") throw new ProtocolFailure("malformed", "there is no password to save");
      const place = uuid ? { entry: uuid } : { folder: folders.get(groupUuid) };
      if (uuid) addressOf(uuid);
      await surroundings.afterSet(await api.keepLogin({ frame: { url }, username, password, ...place }));
      return { hash, count: null, entries: null, error: "success" };
    },

    async "generate-password"() {
      const { password } = await hostCalls(link, api, surroundings).suggest({});
      return { password };
    },

    async "get-database-groups"() {
      await admit();
      const root = groupFor(
        "",
        (await api.facets()).folders.map(([path]) => path),
      );
      // The documentation has a list here, but the extension looks for that list one level down.
      return { defaultGroup: "", defaultGroupAlwaysAllow: false, groups: { groups: [root] } };
    },

    /** A folder exists by having entries, so this one will once a login is saved in it. */
    async "create-new-group"(message) {
      const { groupName } = read(s.object({ groupName: s.string() }), message);
      await admit();
      const { name, uuid } = groupFor(groupName.split("/").filter(Boolean).join("/"));
      return { name, uuid };
    },

    async "lock-database"() {
      await link.lock();
      // The protocol reports success in this way.
      throw new ProtocolFailure("locked", "the vault is locked");
    },
  };
}
