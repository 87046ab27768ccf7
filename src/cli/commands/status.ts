import { existsSync } from "node:fs";
import { command } from "../command.ts";
import { syncSection } from "../copies/sync-view.ts";
import { namedVault, noVault } from "../opening/location.ts";
import { peek } from "../opening/unlock.ts";
import { JSON_OPTION } from "../options.ts";
import { agentSection, elsewhereSection } from "../status/agent-section.ts";
import { backupSection } from "../status/backup-section.ts";
import { contentsSection, fileSection, type StatusSection, vaultSection } from "../status/sections.ts";

const SECTIONS: StatusSection[] = [
  vaultSection,
  agentSection,
  elsewhereSection,
  contentsSection,
  syncSection,
  backupSection,
  fileSection,
];

export default command({
  summary: "Show the state of the vault",
  description:
    "It never asks for the passphrase or postpones a lock. It says more when the vault is unlocked or the passphrase is given.",
  options: { verbose: { short: "v", help: "add the file, cipher, costs and memory locking" }, ...JSON_OPTION },
  examples: [
    ["coffer status", "see which vault is in use"],
    ["coffer status --verbose", "see how it is protected"],
  ],
  async run(context, _, { verbose = false, json }) {
    const location = await namedVault(context);
    if (!existsSync(location.file)) throw noVault(location);
    const subject = { context, location, verbose, api: await peek(context, location) };
    const parts = [];
    for (const section of SECTIONS) parts.push(await section(subject));
    if (json) context.out.json(Object.assign({}, ...parts.map((part) => part?.json)));
    else
      context.out.table(
        parts.flatMap((part) => part?.rows ?? []).map((row) => row.map((cell) => context.out.hinted(cell))),
        ["cyan"],
      );
  },
});
