import { command } from "../command.ts";
import { DELIVERY_OPTIONS, typeSecret } from "../entries/delivery.ts";
import { ENTRY_ARGUMENT, ENTRY_OPTIONS } from "../options.ts";

export default command({
  summary: "Type a password into another window, without the clipboard",
  description:
    "Go to the window and press Ctrl, by itself, within five seconds. Without that, nothing is typed. " +
    "Where Ctrl cannot be seen, as on Wayland, Enter starts a countdown instead; --yes starts it at once.\n" +
    "It needs xdotool on X11 (and xinput to see Ctrl), or wtype on Wayland.",
  args: ENTRY_ARGUMENT,
  options: {
    login: { short: "l", help: "type the user name, Tab, and then the password" },
    ...DELIVERY_OPTIONS,
    ...ENTRY_OPTIONS,
  },
  examples: [
    ["coffer type work/example.org", "the password"],
    ["coffer type work/example.org --login", "fill in a login form"],
  ],
  run: (context, { path }, options) => typeSecret(context, path, options),
});
