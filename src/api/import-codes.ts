// An authenticator knows only a site's name and an account, so its codes arrive without their logins.
// This finds the login that each may belong to, whichever of the two is imported first. A code joins one only when
// the caller names both.
import { parseOtpauthUri } from "../formats/items/draft.ts";
import { KINDS, kindOf, nameKey } from "../kinds/kinds.ts";
import { readOtp } from "../passwords/otp.ts";
import { type AddOptions, addDrafts } from "../vault/entries/add.ts";
import type { Collection } from "../vault/entries/collection.ts";
import { urlsOf, usernameOf } from "../vault/entries/index-item.ts";
import { search } from "../vault/entries/query.ts";
import { fieldsOf } from "../vault/entries/view.ts";
import { type Draft, type FieldContent, findNamed, type Operation } from "../vault/entry.ts";
import { type Candidate, CofferError } from "../vault/errors.ts";
import { addToGroup, groupBy } from "../vault/grouping.ts";
import { foldPath, joinPath } from "../vault/path.ts";
import type { AddReport, OnProgress } from "../vault/types.ts";

export interface CodeOffer {
  /** Its place among the source's entries, from 0. The codes that the vault has already are numbered after those. */
  code: number;
  title: string;
  username: string;
  /** The logins of its site that have no code yet. */
  logins: Candidate[];
  /** There is just one, it has the same site and user name, and no other code has both. */
  certain: boolean;
}

export interface CodeJoin {
  code: number;
  /** The id of one of the logins that the code was offered to. */
  login: string;
}

/** A login of the vault, or of the source. */
interface Login extends Candidate {
  title: string;
  urls: string[];
  fields(): FieldContent[];
  /** For one of the source's. */
  draft?: Draft;
}

interface PlacedCodes {
  /** What is left to import as entries. */
  drafts: Draft[];
  edits: Operation[];
  /** The paths of the logins that get a code. */
  joined: string[];
  /** For the codes that were not joined. */
  offers: CodeOffer[];
  /** How many codes a login has already. */
  unchanged: number;
}

/** With more logins than this at a site, and none of the code's user name, a list of them would help nobody. */
const MOST_OFFERED = 5;
const MOST_OPENED = 100;
/** The index does not say which entries are codes, so they are sought among this many logins without an address. */
const MOST_SEARCHED = 2000;

const codesOf = (fields: FieldContent[]) =>
  fields.filter(({ name, type, value }) => value && (type === "totp" || name === "totp"));
const isLogin = ({ category }: { category?: string }) => kindOf(category) === KINDS.login;

/** What decides the codes, however it is written. A counter moves on with use, and is left out. */
function settingsOf(value: string): string {
  try {
    const { secret, kind, hash, digits, period } = readOtp(value);
    return JSON.stringify([secret.hex, kind, hash, digits, period]);
  } catch {
    return value;
  }
}

function isBareCode(fields: FieldContent[]): boolean {
  return (
    codesOf(fields).length === 1 && !fields.some(({ name, value }) => value && (name === "password" || name === "url"))
  );
}

function hostOf(address: string): string {
  return address
    .trim()
    .toLowerCase()
    .replace(/^[a-z][\w+.-]*:\/\/([^/?#]*@)?/, "")
    .replace(/[/?#:].*/s, "");
}

/** The names by which an address says whose it is: `example.co.uk` and `example` for `login.example.co.uk`. */
function ownerNames(address: string): string[] {
  const [domain, name] =
    /([^.]+)\.((co|com|org|net|gov|edu|ac|ne|or)\.[a-z]{2}|[a-z]+)$/.exec(hostOf(address).slice(-253)) ?? [];
  return domain && name ? [domain, nameKey(name)] : [];
}

/** A title that is a domain stands for that domain alone, and not for the same name with another ending. */
function siteName(title: string): string {
  return (/^\S+\.[a-z]{2,}$/i.test(title) && !title.includes("@") && ownerNames(title)[0]) || nameKey(title);
}

const sureNames = ({ title, urls }: Login) => [siteName(title), ...urls.flatMap(ownerNames)];
const wordsOf = (text: string) =>
  text
    .split(/[\s.()[\]:,/]+/)
    .map(nameKey)
    .filter((word) => word.length > 2 && !/^(www|com|org|net)$/.test(word));

function storedLogins(collection: Collection): Login[] {
  return search([collection], { state: "all" })
    .filter(isLogin)
    .map((item) => {
      const { id, path, title, username, urls } = item;
      return { id, path, title, username, urls, fields: () => fieldsOf(collection.open(item).state) };
    });
}

/** A login that the vault may have already is left out, since with a code it would no longer be the same. */
function newLogins(collection: Collection, drafts: Draft[]): Login[] {
  return drafts.flatMap((draft, index) => {
    const { folder = "", title, fields } = draft;
    const path = joinPath(folder, title);
    if (!isLogin(draft) || collection.index.at(foldPath(path)).some((item) => item.isLive)) return [];
    const [username, urls] = [usernameOf(fields), urlsOf(fields)];
    return { id: `item ${index + 1}`, path, title, username, urls, fields: () => fields, draft };
  });
}

/** The codes that an earlier import left in entries of their own. */
function storedCodes(collection: Collection): Draft[] {
  const candidates = collection.index.all().filter((item) => item.isLive && item.urls.length === 0 && isLogin(item));
  return candidates
    .slice(0, MOST_SEARCHED)
    .sort((a, b) => (a.id < b.id ? -1 : 1))
    .map((item) => ({ title: item.title, fields: fieldsOf(collection.open(item).state) }))
    .filter(({ fields }) => isBareCode(fields));
}

/** Logins by each name that they may be known by. */
function byNames(logins: Login[]): Map<string, Login[]> {
  const byName = new Map<string, Login[]>();
  for (const login of logins) {
    for (const name of new Set([...sureNames(login), ...[login.title, ...login.urls.map(hostOf)].flatMap(wordsOf)])) {
      if (name) addToGroup(byName, name, login);
    }
  }
  return byName;
}

/** The offer for one code, or "known" if a login has that code and all that came with it. */
function offerFor(byName: Map<string, Login[]>, draft: Draft, code: number): CodeOffer | "known" {
  const address = codesOf(draft.fields)[0]?.value ?? "";
  const username = usernameOf(draft.fields);
  const sites = [draft.title, parseOtpauthUri(address)?.issuer ?? ""].filter((site) => site && site !== username);
  const names = sites.map(siteName);
  const near = [
    ...new Set([...names, ...sites.map((site) => wordsOf(site)[0] ?? "")].flatMap((name) => byName.get(name) ?? [])),
  ];
  const ofUser = near.filter((item) => username !== "" && foldPath(item.username) === foldPath(username));
  const opened = (ofUser.length > 0 ? ofUser : near.length > MOST_OPENED ? [] : near)
    .map((item) => ({ item, fields: item.fields() }))
    .filter(({ fields }) => !isBareCode(fields));

  const extras = extraFields(draft);
  const holds = (fields: FieldContent[]) =>
    codesOf(fields).some(({ value }) => settingsOf(value) === settingsOf(address)) &&
    extras.every((extra) => fields.some(({ value }) => value === extra.value));
  if (opened.some(({ fields }) => holds(fields))) return "known";

  const same = opened.filter(({ item }) => ofUser.length > 0 && sureNames(item).some((name) => names.includes(name)));
  const free = (same.length > 0 ? same : opened).filter(({ fields }) => codesOf(fields).length === 0);
  const logins =
    free.length > MOST_OFFERED ? [] : free.map(({ item: { id, path, username } }) => ({ id, path, username }));
  return { code, title: draft.title, username, logins, certain: same.length === 1 && free.length === 1 };
}

/** What came with a code, such as a note, under names that say so. */
function extraFields({ fields }: Draft): FieldContent[] {
  const [code] = codesOf(fields);
  return fields
    .filter((field) => field !== code && field.name !== "username")
    .map((field) => ({ ...field, name: `totp ${field.name}` }));
}

/** The fields that `login` gains with the code of `draft`. */
function joinedFields(login: Login, draft: Draft): FieldContent[] {
  const present = login.fields();
  // A field that is named again would be replaced.
  const extras = extraFields(draft).map((extra) =>
    findNamed(present, extra.name) ? { ...extra, name: `${extra.name} (imported)` } : extra,
  );
  return [{ name: "totp", type: "totp", value: codesOf(draft.fields)[0]?.value ?? "" }, ...extras];
}

function placeCodes(collection: Collection, drafts: Draft[], joins: CodeJoin[] = []): PlacedCodes {
  const isCode = (draft?: Draft) => draft && isBareCode(draft.fields) && isLogin(draft) && !draft.attachments?.length;
  const arriving = [...drafts.keys()].filter((index) => isCode(drafts[index]));
  const waiting = arriving.length < drafts.length ? storedCodes(collection) : [];
  const stored = arriving.length > 0 ? storedLogins(collection) : [];
  const fresh = waiting.length > 0 ? newLogins(collection, drafts) : [];
  const [storedByName, freshByName] = [byNames(stored), byNames(fresh)];
  const codeAt = (code: number) => drafts[code] ?? waiting[code - drafts.length];

  const placed = new Set<number>();
  const offers = new Map<number, CodeOffer>();
  for (const code of [...arriving, ...waiting.map((_, index) => drafts.length + index)]) {
    const [draft, isArriving] = [codeAt(code), code < drafts.length];
    const offer = draft && offerFor(isArriving ? storedByName : freshByName, draft, code);
    if (offer === "known" && isArriving) placed.add(code);
    else if (offer !== "known" && offer?.logins.length) offers.set(code, offer);
  }
  const sure = [...offers.values()].filter(({ certain }) => certain);
  for (const rivals of groupBy(sure, ({ logins }) => logins[0]?.id ?? "").values()) {
    for (const offer of rivals) offer.certain = rivals.length === 1;
  }

  const unchanged = placed.size;
  const items = new Map(joins.length > 0 ? [...stored, ...fresh].map((item) => [item.id, item]) : []);
  const completed = new Map<Draft, Draft>();
  const edits: Operation[] = [];
  const joined: string[] = [];
  for (const { code, login } of joins) {
    const [draft, item] = [codeAt(code), items.get(login)];
    if (!draft || !item || !offers.get(code)?.logins.some(({ id }) => id === login)) {
      throw new CofferError("invalid", `the code of item ${code + 1} cannot join that login`, {
        hint: "a login takes one code, and the vault may have changed since the preview: start the import again",
      });
    }
    const setFields = joinedFields(item, draft);
    if (item.draft) completed.set(item.draft, { ...item.draft, fields: [...item.draft.fields, ...setFields] });
    else edits.push({ op: "edit", id: item.id, edit: { setFields, addTags: draft.tags } });
    joined.push(item.path);
    placed.add(code);
    offers.delete(code);
    items.delete(login);
  }
  return {
    drafts: drafts.filter((_, index) => !placed.has(index)).map((draft) => completed.get(draft) ?? draft),
    edits,
    joined,
    offers: [...offers.values()],
    unchanged,
  };
}

/** Adds the drafts, but for the codes that a login has already or that `joinCodes` gives to one. */
export function addWithCodes(
  collection: Collection,
  all: Draft[],
  { joinCodes, ...options }: AddOptions & { joinCodes?: CodeJoin[] },
  onProgress?: OnProgress,
): AddReport & { codes?: CodeOffer[]; joined?: string[] } {
  const { drafts, edits, joined, offers, unchanged } = placeCodes(collection, all, joinCodes);
  const report = addDrafts(collection, drafts, { ...options, edits }, onProgress);
  return {
    ...report,
    unchanged: report.unchanged + unchanged,
    ...(offers.length > 0 && { codes: offers }),
    ...(joined.length > 0 && { joined }),
  };
}
