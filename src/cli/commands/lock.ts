import { command } from "../command.ts";
import { namedVault } from "../opening/location.ts";
import { lockVault } from "../opening/unlock.ts";

export default command({
  summary: "Lock every vault",
  description:
    "It reaches the web app of a running serve too. With --vault it locks only that one. The agent ends when its last vault is locked.",
  examples: [
    ["coffer lock", "lock everything and end the agent"],
    ["coffer lock --vault work", "lock one vault"],
  ],
  async run(context, _, options) {
    // Locking everything must work even when the config cannot be read.
    const only = "vault" in options ? await namedVault(context) : undefined;
    const { session, out } = context;
    const wasOpen = only ? session.unlocked.has(only.file) : session.unlocked.size > 0;
    session.forgetPassphrase();
    const names = await lockVault(context, only?.file);
    if (names.length > 0) out.note(`Locked ${names.join(", ")}.`);
    else out.note(wasOpen ? "Locked." : `${only ? only.name : "Everything"} is locked.`);
  },
});
