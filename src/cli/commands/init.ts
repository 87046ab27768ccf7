import { command } from "../command.ts";
import { chosenCosts } from "../keys/new-passphrase.ts";
import { locateVault, namedVault } from "../opening/location.ts";
import { ALLOW_WEAK_OPTION, CIPHER_OPTION, COST_OPTIONS, JSON_OPTION, NEW_KEY_FILE_OPTION } from "../options.ts";

export default command({
  summary: "Create a vault",
  description:
    "The passphrase needs at least 14 characters and must not be easy to guess. The recovery code is shown once. A passphrase that you type leaves the new vault unlocked. An existing file is never overwritten.",
  args: { name: { optional: true, help: "the vault's name or file, if not the one that --vault or the config names" } },
  options: {
    ...COST_OPTIONS,
    ...CIPHER_OPTION,
    ...NEW_KEY_FILE_OPTION,
    ...ALLOW_WEAK_OPTION,
    ...JSON_OPTION,
  },
  examples: [
    ["coffer init", "create the vault main"],
    ["coffer init work --kdf-memory 1024", "a second vault, costlier to attack"],
    ["coffer init --new-key-file coffer.key", "need a key file as well as the passphrase"],
  ],
  async run(context, { name }, options) {
    const { out } = context;
    const location = name === undefined ? await namedVault(context) : locateVault(context, name);
    const { createVault } = await import("../opening/create-vault.ts");
    await createVault(
      context,
      location,
      { ...options, costs: chosenCosts(options), keepUnlocked: true },
      (recoveryCode) => {
        if (options.json) out.json({ recoveryCode, vault: location.name, file: location.file });
        else out.line(out.isTerminal ? `\n  ${out.paint("bold", recoveryCode)}\n` : recoveryCode);
      },
    );
  },
});
