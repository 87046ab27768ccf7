// Every setting of a device. After a change, "npm run docs" renews docs/reference/config.md.
import { DEFAULT_GENERATOR, MOST_CHARACTERS, MOST_WORDS } from "../../passwords/generator-options.ts";
import { command, duration, type Kind, onOff, text, wholeNumber } from "./kinds.ts";

export interface ConfigKey<T> {
  kind: Kind<T>;
  fallback: T;
  /** Commands have none: they come from the user's own file alone. */
  variable: string | undefined;
  about: string;
}

function key<T>(kind: Kind<T>, fallback: T, variable: string | undefined, about: string): ConfigKey<T> {
  return { kind, fallback, variable, about };
}

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const generator = DEFAULT_GENERATOR;

/** Durations are in milliseconds, and 0 is off. An empty command is none. */
// biome-ignore format: a table reads best with one row to a line
export const CONFIG_KEYS = {
  "default-vault": key(text, "main", "COFFER_VAULT", "the vault to use without --vault"),
  "agent": key(onOff, true, "COFFER_AGENT", "whether a background process keeps vaults unlocked"),
  "lock-after-idle": key(duration("minutes"), 15 * MINUTE, "COFFER_LOCK_AFTER_IDLE", "lock after this long without use"),
  "lock-after": key(duration("hours"), 8 * HOUR, "COFFER_LOCK_AFTER", "lock this long after unlocking, used or not"),
  "ask-before-reveal": key(onOff, false, "COFFER_ASK_BEFORE_REVEAL", "ask for the passphrase again before giving out a secret"),
  "ask-before-export": key(onOff, false, "COFFER_ASK_BEFORE_EXPORT", "ask for the passphrase again before an export"),
  "prompt-timeout": key(duration("seconds"), MINUTE, "COFFER_PROMPT_TIMEOUT", "how long a prompt for git waits for an answer; off shows none"),
  "pinentry": key(command, "", undefined, "the pinentry program for those prompts, if not the one on the PATH"),
  "clipboard-timeout": key(duration("seconds"), 30 * SECOND, "COFFER_CLIPBOARD_TIMEOUT", "clear the clipboard after this long"),
  "rotate-after": key(duration("days"), 0, "COFFER_ROTATE_AFTER", "replace the vault key when it is this old"),
  "sync-interval": key(duration("minutes"), 5 * MINUTE, "COFFER_SYNC_INTERVAL", "how often an unlocked vault syncs with its remotes"),
  "keep-backups": key(wholeNumber(0, 1000), 5, "COFFER_KEEP_BACKUPS", "how many automatic backups to keep"),
  "breach-file": key(text, "", "COFFER_BREACH_FILE", "a downloaded list of breached passwords for audit"),
  "breach-api": key(text, "https://api.pwnedpasswords.com", "COFFER_BREACH_API", "the service that audit --online asks"),
  "generator.length": key(wholeNumber(1, MOST_CHARACTERS), generator.length, "COFFER_GENERATOR_LENGTH", "characters in a generated password"),
  "generator.lowercase": key(onOff, generator.lowercase, "COFFER_GENERATOR_LOWERCASE", "use small letters"),
  "generator.uppercase": key(onOff, generator.uppercase, "COFFER_GENERATOR_UPPERCASE", "use capital letters"),
  "generator.digits": key(onOff, generator.digits, "COFFER_GENERATOR_DIGITS", "use digits"),
  "generator.symbols": key(onOff, generator.symbols, "COFFER_GENERATOR_SYMBOLS", "use symbols"),
  "generator.look-alikes": key(onOff, generator.lookAlikes, "COFFER_GENERATOR_LOOK_ALIKES", "use characters that are easily misread"),
  "generator.words": key(wholeNumber(0, MOST_WORDS), generator.words, "COFFER_GENERATOR_WORDS", "above 0, make passphrases of this many words"),
  "generator.separator": key(text, generator.separator, "COFFER_GENERATOR_SEPARATOR", "what stands between words"),
  "generator.capitalize": key(onOff, generator.capitalize, "COFFER_GENERATOR_CAPITALIZE", "start each word with a capital"),
  "generator.prefix": key(text, generator.prefix, "COFFER_GENERATOR_PREFIX", "fixed text before a generated password"),
  "generator.suffix": key(text, generator.suffix, "COFFER_GENERATOR_SUFFIX", "fixed text after a generated password"),
  "generator.command": key(command, "", undefined, "a program that prints passwords, one to a line"),
  "hooks.post-get": key(command, "", undefined, "runs after a secret is read, with the path as argument and the secret on stdin"),
  "hooks.post-set": key(command, "", undefined, "runs after an entry is set or edited, in the app too, with the path as argument"),
};

export type ConfigName = keyof typeof CONFIG_KEYS;
export type ConfigValues = { [Name in ConfigName]: (typeof CONFIG_KEYS)[Name]["fallback"] };
