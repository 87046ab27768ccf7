import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";

export default command({
  summary: "Unlock once and type commands",
  description: [
    '"coffer" alone does the same. The shell takes every command, and "use VAULT", "clear" and "quit". Tab completes commands and paths. Its history stays in memory, and is forgotten when the vault locks.',
    'Leaving it does not lock a vault that the agent holds; "lock" does.',
  ].join("\n"),
  examples: [
    ["coffer shell", "open the shell"],
    ["coffer shell --vault work", "start in another vault"],
  ],
  async run(context) {
    if (context.session.inShell) throw new CofferError("invalid", "this is the shell already");
    if (!context.terminal.interactive) {
      throw new CofferError("invalid", "the shell needs a terminal", { hint: 'a script uses "coffer unlock"' });
    }
    await (await import("../shell/shell.ts")).runShell(context, context.commands);
  },
});
