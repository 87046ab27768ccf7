// Stores of qass. Each login and each hidden group has its own salt, and may have its own passphrase.
import { argon2 } from "../../crypto/argon2.ts";
import { fromBase64, fromUtf8, utf8 } from "../../crypto/bytes.ts";
import { aesGcmSivDecrypt } from "../../crypto/foreign-ciphers.ts";
import type { Draft } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { splitPath } from "../../vault/path.ts";
import { makeDraft } from "../items/draft.ts";
import { fromNamedValues } from "../items/named-values.ts";
import { listWarning } from "../report.ts";
import type { Format, Reader } from "../source/input.ts";
import { decodeText } from "../source/text.ts";
import type { Skipped, SourceFolder } from "../types.ts";
import { branch, flatten, leaf, parseYamlMap, type Tree } from "./yaml.ts";

interface Login {
  path: string;
  values: Tree;
  /** Its salt and nonce. Without them, the password is in the clear. */
  salt: Tree | undefined;
  hidden?: true;
}

/** Decrypts values, and keeps count of how that went. */
class Opener {
  readonly skipped: Skipped[] = [];
  opened = 0;
  refused = 0;
  readonly #passphrase: string | undefined;

  constructor(passphrase: string | undefined) {
    this.#passphrase = passphrase;
  }

  async open(
    item: string,
    value: string | undefined,
    secrets: Tree | undefined,
    inGroup = false,
  ): Promise<string | undefined> {
    if (this.#passphrase === undefined) throw new CofferError("locked", "the qass store needs its passphrase");
    const [sealed, salt, nonce] = [value, leaf(secrets, "salt"), leaf(secrets, "nonce")].map((text) =>
      fromBase64(text ?? ""),
    );
    if (!sealed?.length || salt?.length !== 16 || nonce?.length !== 12) {
      this.skipped.push({ item, reason: "its encrypted value, salt or nonce is damaged" });
      return undefined;
    }
    const costs = { memoryKiB: 19_456, passes: 2, lanes: 1 };
    const key = await argon2({ variant: "id", password: utf8(this.#passphrase), salt, ...costs });
    const padded = aesGcmSivDecrypt(key, nonce, sealed);
    const text = padded && fromUtf8(padded)?.split("\0", 1)[0];
    if (text !== undefined) this.opened++;
    else {
      this.refused++;
      // No single passphrase reaches a login whose group has another.
      const advice = inGroup ? "unhide it in qass, then import" : "import";
      this.skipped.push({ item, reason: `it needs another passphrase; ${advice} the store again with that one` });
    }
    return text;
  }
}

function readMap(store: SourceFolder, names: string[], encoding: string | undefined): Tree {
  const file = names.flatMap((name) => [`${name}.yml`, `${name}.yaml`]).find((path) => store.paths.includes(path));
  return file ? parseYamlMap(decodeText(store.read(file), encoding).text, file) : new Map();
}

function* visibleLogins(tree: Tree, parent: string, salts: Tree, skipped: Skipped[]): Generator<Login> {
  for (const [key, value] of tree) {
    // Empty keys count, except at the very start.
    const path = parent === "" ? key : `${parent}/${key}`;
    if (typeof value === "string") skipped.push({ item: path, reason: "it belongs to no login with a password" });
    else if (leaf(value, "password") !== undefined) yield { path, values: value, salt: branch(salts, path) };
    else yield* visibleLogins(value, path, salts, skipped);
  }
}

/** Before version 0.3.3, logins were called services. */
function hiddenLogins(group: Tree): Login[] {
  const logins = branch(group, "logins") ?? branch(group, "services") ?? new Map();
  return Array.from(logins.keys(), (path) => {
    const hidden = branch(logins, path);
    const values = branch(hidden, "login") ?? branch(hidden, "service") ?? new Map();
    return { path, values, salt: branch(hidden, "salt"), hidden: true };
  });
}

function toDraft({ path, values }: Login, password: string): Draft {
  const others = flatten(values).filter(([name]) => name !== "password");
  const { folder, title } = splitPath(path);
  // The folder is set afterwards, so that "https://host" keeps both slashes.
  return { ...makeDraft({ title, ...fromNamedValues([["password", password], ...others]) }), folder };
}

const readQass: Reader<SourceFolder> = async (store, { passphrase, encoding, onProgress }) => {
  if (!store.paths.some((path) => /^(logins|credentials|hidden)\.ya?ml$/.test(path))) {
    throw new CofferError("invalid", `${store.name} is not a qass store: it has no logins.yml`);
  }
  // Without its salts, every encrypted password would pass for one in the clear.
  const link = store.unread?.find(({ item }) => /^(logins|credentials|hidden|salts)\.ya?ml$/.test(item));
  if (link) throw new CofferError("invalid", `${link.item} cannot be read: ${link.reason}`);
  const opener = new Opener(passphrase);
  const tree = readMap(store, ["logins", "credentials"], encoding);
  const logins = [...visibleLogins(tree, "", readMap(store, ["salts"], encoding), opener.skipped)];
  const revealed: string[] = [];
  const groups = readMap(store, ["hidden"], encoding);
  for (const prefix of groups.keys()) {
    const [group, item] = [branch(groups, prefix), `hidden group ${prefix}`];
    const text = await opener.open(item, leaf(group, "logins") ?? leaf(group, "services"), branch(group, "salt"));
    if (text === undefined) continue;
    for (const login of hiddenLogins(parseYamlMap(text, item))) logins.push(login);
    revealed.push(prefix);
  }

  const entries: Draft[] = [];
  for (const [done, login] of logins.entries()) {
    onProgress?.({ stage: "Decrypting", done, total: logins.length });
    const stored = leaf(login.values, "password") ?? "";
    const password = login.salt ? await opener.open(login.path, stored, login.salt, login.hidden) : stored;
    if (password !== undefined) entries.push(toDraft(login, password));
  }
  if (opener.refused > 0 && opener.opened === 0)
    throw new CofferError("wrong-passphrase", "wrong passphrase for the qass store");
  const clear = logins.filter(({ salt }) => !salt).map(({ path }) => path);
  const warnings = [
    ...listWarning("These passwords have no entry in salts.yml, so they were read as unencrypted", clear),
    ...listWarning('These hidden groups are ordinary entries now; "coffer hide" hides them again', revealed),
  ];
  return { plaintext: clear.length > 0 && clear.length === logins.length, entries, skipped: opener.skipped, warnings };
};

export const qass: Format<SourceFolder> = {
  detect: ({ paths }) => paths.some((path) => /^(logins|credentials|hidden)\.ya?ml$/.test(path)),
  read: readQass,
};
