// What the name of a column, or the label of a value, means in any language.
import { LANGUAGES, MEANINGS } from "./languages.ts";

export type Meaning = (typeof MEANINGS)[number];

/** Without regard to case, accents, spaces or punctuation. */
function fold(label: string): string {
  const letters = label.normalize("NFKD").toLowerCase().replaceAll("ı", "i");
  return letters.replace(/[^\p{L}\p{N}]/gu, "");
}

/** Accents count here: a folder named Kos is an island, and one named Koš is the trash. */
function exact(word: string): string {
  return word.trim().normalize().toLowerCase();
}

/** For each word, its meanings and its place among the words for each. */
const WORDS = new Map<string, Map<Meaning, number>>();
const EXACT_WORDS = { trash: new Set<string>(), yes: new Set<string>(), no: new Set<string>() };

for (const [language, text] of Object.entries(LANGUAGES)) {
  const lists = text.split(";");
  for (const [index, meaning] of MEANINGS.entries()) {
    for (const [place, word] of (lists[index] ?? "").split(",").entries()) {
      if (word.trim() === "") continue;
      if (meaning === "trash" || meaning === "yes" || meaning === "no") EXACT_WORDS[meaning].add(exact(word));
      else {
        const key = fold(word);
        const meanings = WORDS.get(key) ?? new Map<Meaning, number>();
        if (!meanings.has(meaning)) meanings.set(meaning, language === "en" ? place : place + 0.5);
        WORDS.set(key, meanings);
      }
    }
  }
}

const LONGEST_LABEL = 80;
const NONE: ReadonlyMap<Meaning, number> = new Map();

/** Each meaning that the whole of `label` has, with a rank: the lower, the more usual the word. */
export function meaningsOf(label: string): ReadonlyMap<Meaning, number> {
  return (label.length <= LONGEST_LABEL && WORDS.get(fold(label))) || NONE;
}

/** The words of `user[loginPassword2]` are user, login and password. */
export function wordsOf(label: string): string[] {
  const spaced = label.slice(0, LONGEST_LABEL).replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? [];
}

/** Words that make a label speak of something else than the account's present value. */
const OTHER_THING =
  /^(old|older|previous|prev|former|last|history|hint|reminder|confirm\w*|repeat|retype|question|answer|master|recovery|backup|transaction|policy|has|is|with|protected|change\w*|modified|by|first|middle|full|given|family|maiden|nick|card|cardholder|holder|bank|company|file|field|custom|icon|image|match|client|api|alte?s?|ancien|anterior|старый)$/;
const COMPOUND: Meaning[] = ["password", "totp", "username", "email", "url", "notes", "title"];
const PASSWORD_ENDING =
  /(password|passwd|passwort|kennwort|wachtwoord|lösenord|salasana|pwd|パスワード|密码|密碼|비밀번호)$/;

/** What a label of several words means by its last, as `Login_URLs`, `user[email]` and `Password (web)` do. */
export function compoundMeaning(label: string): Meaning | undefined {
  const words = wordsOf(label);
  if (words.some((word) => OTHER_THING.test(word))) return undefined;
  const main = wordsOf(label.replace(/[(（].{0,80}$/s, "")).filter((word) => word !== "value");
  for (const ending of [main.join(""), main.slice(-2).join(""), main.at(-1) ?? ""]) {
    const meanings = meaningsOf(ending);
    const found = COMPOUND.find((meaning) => meanings.has(meaning));
    // Many things are secrets, or have a host, without being a password or an address.
    if (
      found &&
      !/^(secret|host|domain|origin|system|app|item|alias|subject|provider|product|program|platform|resource|vendor|entry|extra|not|ad)$/.test(
        ending,
      )
    )
      return found;
  }
  const last = main.at(-1) ?? "";
  return PASSWORD_ENDING.test(last) && !/^(old|confirm|master|alt|旧|舊)/.test(last) ? "password" : undefined;
}

export function isTrashName(name: string): boolean {
  return EXACT_WORDS.trash.has(exact(name));
}

/** Undefined for a word that is neither yes nor no. */
export function truthOf(word: string): boolean | undefined {
  const key = exact(word);
  if (key === "" || EXACT_WORDS.no.has(key)) return false;
  return EXACT_WORDS.yes.has(key) || undefined;
}
