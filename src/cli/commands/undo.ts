import { command } from "../command.ts";
import { count } from "../terminal/text.ts";

export default command({
  summary: "Reverse the last change",
  description:
    "Run it again to reverse the change before that. What a change created goes to the trash. Emptying the trash cannot be undone.",
  examples: [["coffer undo", "take back the last set, rm, mv or import"]],
  async run(context) {
    const { label, entries } = await (await context.openVault()).undo();
    context.out.note(`Undid ${label} (${count(entries, "entry")}).`);
  },
});
