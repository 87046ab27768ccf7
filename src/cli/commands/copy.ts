import { command } from "../command.ts";
import { copySecret, DELIVERY_OPTIONS } from "../entries/delivery.ts";
import { ENTRY_ARGUMENT, ENTRY_OPTIONS } from "../options.ts";

export default command({
  summary: "Copy a password to the clipboard for a short while",
  description:
    "The clipboard is cleared after 30 seconds, unless you have copied something else. " +
    "Over SSH the text goes to your own machine's clipboard through the terminal (OSC 52).",
  args: ENTRY_ARGUMENT,
  options: {
    ...DELIVERY_OPTIONS,
    timeout: { value: "SECONDS", help: "clear the clipboard after this long; 0 is never" },
    osc52: { help: "copy through the terminal, even where there is a display" },
    ...ENTRY_OPTIONS,
  },
  examples: [
    ["coffer copy work/example.org", "the password"],
    ["coffer copy work/example.org --field username", "another field"],
    ["coffer copy work/example.org --otp", "the current one-time code"],
  ],
  run: (context, { path }, options) => copySecret(context, path, options),
});
