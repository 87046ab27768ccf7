import { existsSync, statSync } from "node:fs";
import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";
import { namedVault } from "../opening/location.ts";
import { lockVault } from "../opening/unlock.ts";
import { RECOVERY_CODE_OPTION } from "../options.ts";
import { count } from "../terminal/text.ts";

export default command({
  summary: "Make a vault from a backup",
  description: [
    "It makes the vault that --vault names, and asks for the passphrase that the backup was made under. A vault that is there already is replaced only once you confirm, and is then kept among the automatic backups.",
    'To bring in a backup\'s entries and lose nothing newer, use "coffer merge" instead.',
  ].join("\n"),
  args: { file: { completes: "file", help: "a backup, or a copy of a vault's file" } },
  options: RECOVERY_CODE_OPTION,
  examples: [
    ["coffer restore main-2026-01-31.coffer", "bring back the vault main"],
    ["coffer restore main-2026-01-31.coffer --vault january", "look at it as a second vault"],
  ],
  async run(context, { file: source }, { useRecoveryCode }) {
    const { credentialsFor, fromCopy, readCopy } = await import("../copies/copies.ts");
    const { isVault } = await import("../../host/vault-files.ts");
    const { restoreToFile } = await import("../../host/backups/restoring.ts");
    const { FileRollbackMemory } = await import("../../host/device-memory.ts");
    const { name, file } = await namedVault(context);
    const bytes = await readCopy(source);
    const replace = existsSync(file);
    // A vault that was overwritten with rubbish is known only by having been seen there.
    if (replace && (!statSync(file).isFile() || !(isVault(file) || new FileRollbackMemory(file).recall()))) {
      throw new CofferError("exists", `${file} is not a Coffer vault, and will not be overwritten`);
    }
    if (replace && !context.globals.yes && !context.terminal.available) {
      throw new CofferError("exists", `the vault ${name} already exists`, {
        hint: 'name another with --vault, add --yes to replace it, or use "coffer merge"',
      });
    }
    if (replace) await context.confirm(`replace the vault ${name} with this backup`);
    const credentials = await credentialsFor(context, source, useRecoveryCode);
    await lockVault(context, file);

    const { vault, setAside } = await fromCopy(source, () => restoreToFile(file, bytes, credentials, { replace }));
    const entries = vault.read(({ collection }) => collection.index.totals.live);
    vault.close();
    context.out.note(`Restored ${count(entries, "entry")} as the vault ${name}, in ${file}.`);
    if (setAside) context.out.note(`The vault that it replaced is kept as ${setAside}`);
    if ("recoveryCode" in credentials) context.out.note('Now set a passphrase with "coffer recover".');
  },
});
