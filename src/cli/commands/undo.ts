import { command } from "../command.ts";
import { count } from "../terminal/text.ts";

export default command({
  summary: "Reverse the last change",
  description:
    "Run it again to reverse the change before that. What a change created goes to the trash. Emptying the trash cannot be undone.",
  examples: [["coffer undo", "take back the last set, rm, mv or import"]],
  async run(context) {
    const { label, entries, changedSince } = await (await context.openVault()).undo();
    if (changedSince === 0) return context.out.note(`Undid ${label} (${count(entries, "entry")}).`);
    context.out.warn(
      `${label} was not undone in full: a later change stays in ${count(changedSince, "entry")}. "coffer history PATH" lists the versions`,
    );
  },
});
