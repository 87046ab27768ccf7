import { CofferError } from "../../vault/errors.ts";
import { command, type RunContext } from "../command.ts";
import { copySecret, typeSecret, type Wanted } from "../entries/delivery.ts";
import { HIDDEN_OPTION } from "../options.ts";
import show from "./show.ts";

interface Action {
  key: string;
  label: string;
  /** The option that takes this action without asking. */
  flag?: "copy" | "type" | "show";
  run(context: RunContext, id: string, wanted: Wanted): Promise<unknown> | undefined;
}

// biome-ignore format: one action to a line
const ACTIONS: Action[] = [
  { key: "c", label: "copy the password", flag: "copy", run: copySecret },
  { key: "u", label: "copy the user name", run: (context, id, wanted) => copySecret(context, id, { ...wanted, field: "username" }) },
  { key: "o", label: "copy the one-time code", run: (context, id, wanted) => copySecret(context, id, { ...wanted, otp: true }) },
  { key: "t", label: "type the password", flag: "type", run: typeSecret },
  { key: "l", label: "type the user name, Tab and the password", run: (context, id, wanted) => typeSecret(context, id, { ...wanted, login: true }) },
  { key: "s", label: "show the entry", flag: "show", run: (context, path, { hidden }) => show.run?.(context, { path }, { hidden }) },
  { key: "r", label: "show it with its secrets", run: (context, path, { hidden }) => show.run?.(context, { path }, { hidden, reveal: true }) },
];

export default command({
  summary: "Find an entry as you type, then copy, type or show it",
  description:
    "Type any letters of the path or user name, in order. With --discreet no name appears until you press Tab, " +
    "and then one segment of one path at a time.",
  args: { text: { optional: true, repeat: true, help: "what to start the search with" } },
  options: {
    discreet: { short: "d", help: "show no names unless Tab is pressed" },
    copy: { help: "copy the password without asking what to do" },
    type: { help: "type the password without asking what to do" },
    show: { help: "show the entry without asking what to do" },
    all: { help: "include archived entries" },
    ...HIDDEN_OPTION,
  },
  examples: [
    ["coffer pick", "search everything"],
    ["coffer pick bank --copy", "start with a word, and copy on Enter"],
    ["coffer pick --discreet", "while someone can see the screen"],
  ],
  async run(context, { text }, options) {
    const { hidden, discreet = false } = options;
    const [given, another] = ACTIONS.filter(({ flag }) => flag && options[flag]);
    if (another) throw new CofferError("invalid", "give only one of --copy, --type and --show");
    if (!context.terminal.available) {
      throw new CofferError("invalid", "pick needs a terminal", {
        hint: 'a script uses "coffer search TEXT" and "coffer get PATH"',
      });
    }
    const api = await context.openVault();
    const { entries } = await api.list({ ...(await context.scope(options)), state: options.all ? "all" : "active" });
    if (entries.length === 0)
      throw new CofferError("not-found", "the vault has no entries", { hint: '"coffer set" makes one' });

    const { onOwnScreen, pickAction, pickEntry } = await import("../picker/screen.ts");
    const { entry, action } = await context.terminal.takeOver((keyboard) =>
      onOwnScreen(keyboard, async () => {
        const entry = await pickEntry(keyboard, entries, text.join(" "), discreet);
        return { entry, action: given ?? (await pickAction(keyboard, entry, ACTIONS, discreet)) };
      }),
    );
    await action.run(context, entry.id, { hidden, discreet });
  },
});
