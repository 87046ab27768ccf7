import { MIB } from "../../vault/limits.ts";
import { command } from "../command.ts";
import { SCRIPTS } from "../completion/scripts.ts";
import { readInput } from "../terminal/input.ts";
import { quoted, splitLine } from "../terminal/words.ts";

/** bash inserts a word as it is, in place of `replaced`: what follows the last quotation mark, colon or the like. */
function forBash(words: string[], line: string, replaced: string): string[] {
  const { last: kept = "", quote } = splitLine(line.slice(0, line.length - replaced.length));
  return words.map((word) => quoted(word.slice(kept.length), quote));
}

export default command({
  summary: "Print a script that makes Tab complete commands and paths",
  description: "Entries and folders complete only while the agent has the vault unlocked.",
  args: { shell: { choices: ["bash", "zsh", "fish"], help: "your shell" } },
  options: { answer: { help: "complete the line on stdin; the scripts use this" } },
  examples: [
    ['eval "$(coffer completion bash)"', "in ~/.bashrc"],
    ['eval "$(coffer completion zsh)"', "in ~/.zshrc, after compinit"],
    ["coffer completion fish | source", "in ~/.config/fish/config.fish"],
  ],
  async run({ out, session, commands }, { shell }, { answer }) {
    if (!answer) return out.line(SCRIPTS[shell]);
    const [line = "", replaced = ""] = readInput("-", "the line", MIB).toString().split("\0");
    const { words, last = "" } = splitLine(line);
    const { candidatesFor } = await import("../completion/candidates.ts");
    const found = await candidatesFor(session, commands, words.slice(1), last);
    if (!Array.isArray(found)) return out.line(found);
    out.line(["words", ...(shell === "bash" ? forBash(found, line, replaced) : found)].join("\n"));
  },
});
