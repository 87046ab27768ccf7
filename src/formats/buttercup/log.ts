// Buttercup's format A: a log of commands, which is replayed to give the vault.
import { fromBase64, fromUtf8 } from "../../crypto/bytes.ts";
import type { FolderNode } from "../items/folder-tree.ts";
import { malformed } from "../source/encrypted.ts";
import { checkCount } from "../source/limits.ts";
import { type Entry, type Vault, WHAT } from "./vault.ts";

const ENCODED = "utf8+base64:";
/** Padding, comments, and what concerns the vault as a whole. */
const IGNORED = ["", "pad", "cmm", "fmt", "aid", "saa", "daa"];

/** Values are in Base64. The first versions wrote them in quotes, or bare. */
function wordsOf(line: string, number: number): string[] {
  return (line.match(/"(?:\\"|[^"])*"|\S+/g) ?? []).map((word) => {
    if (/^".*"$/s.test(word)) return word.slice(1, -1).replaceAll('\\"', '"');
    if (!word.startsWith(ENCODED)) return word;
    const bytes = fromBase64(word.slice(ENCODED.length));
    const text = bytes && fromUtf8(bytes);
    if (text === undefined) throw malformed(WHAT, `line ${number} of its log has a value that is not text in Base64`);
    return text;
  });
}

function setProperty(entry: Entry, name: string, value: string): void {
  const earlier = entry.properties.get(name);
  if (name === "password" && earlier && earlier !== value)
    entry.oldPasswords.push({ password: earlier, time: undefined });
  entry.properties.set(name, value);
}

function changeEntry(entry: Entry, command: string, name: string, value: string): boolean {
  if (command === "sep" || command === "sem") setProperty(entry, name, value);
  else if (command === "dep" || command === "dem") entry.properties.delete(name);
  else if (command === "sea") entry.attributes.set(name, value);
  else if (command === "dea") entry.attributes.delete(name);
  else if (command === "men") entry.group = name;
  else return false;
  return true;
}

function changeGroup(group: FolderNode, command: string, name: string, value: string): boolean {
  if (command === "tgr") group.name = name;
  // What is left in a deleted group goes with it.
  else if (command === "dgr") group.isTrash = true;
  else if (command === "mgr") group.parent = name;
  else if (command !== "sga" && command !== "dga") return false;
  else if (name === "bc_group_role") group.isTrash = value === "trash";
  return true;
}

export function replayLog(log: string): Vault {
  const groups = new Map<unknown, FolderNode>();
  const entries = new Map<string, Entry>();
  for (const [index, line] of log.split("\n").entries()) {
    // A shared folder's commands start with the share's id.
    const [command = "", id = "", name = "", value = ""] = wordsOf(line.replace(/^\$\S+ /, ""), index + 1);
    const [entry, group] = [entries.get(id), groups.get(id)];
    if (command === "cgr") groups.set(name, { name: "", parent: id });
    else if (command === "cen")
      entries.set(name, { group: id, properties: new Map(), attributes: new Map(), oldPasswords: [] });
    else if (command === "den") entries.delete(id);
    else if (
      !IGNORED.includes(command) &&
      !(entry && changeEntry(entry, command, name, value)) &&
      !(group && changeGroup(group, command, name, value))
    ) {
      throw malformed(WHAT, `line ${index + 1} of its log has an unknown command, or names an item that is not there`);
    }
    checkCount(entries.size);
  }
  return { groups, entries: [...entries.values()] };
}
