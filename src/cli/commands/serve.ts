import { existsSync } from "node:fs";
import type { Offer } from "../../local-web/offer.ts";
import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { cannotListen, toldToStop, within } from "../listening.ts";
import { locateVault, namedVault, namesFile, noVault } from "../opening/location.ts";
import { webFolder } from "../web-files.ts";

async function vaultsOnOffer(context: Context): Promise<Offer> {
  const { knownVaults } = await import("../opening/offer-vault.ts");
  return {
    known: () => knownVaults(context),
    placeFor(name) {
      if (!namesFile(name)) return locateVault(context, name);
      throw new CofferError("invalid", 'a vault\'s name cannot hold "/" or end in ".db"');
    },
  };
}

export default command({
  summary: "Open the web app on this machine's vaults",
  description:
    "It listens on 127.0.0.1 only, and prints an address on stdout that works once, for ten minutes. " +
    "Run it again while it is running to get a fresh one.\n" +
    "Each browser tab unlocks for itself. The REST API is described at /docs.",
  options: {
    port: { value: "N", integer: true, help: "the port to listen on; 0 takes a free one even if another is serving" },
    noBrowser: { help: "only print the address" },
  },
  examples: [
    ["coffer serve", "open the app in the browser"],
    ["coffer serve --port 8441 --no-browser", "serve local integrations at a fixed port"],
  ],
  async run(context, _, { port, noBrowser }) {
    const { out, session } = context;
    within("port", port ?? 0, 0, 65_535);
    const first = await namedVault(context);
    // The app can create a vault with a name, but no file elsewhere.
    if (namesFile(first.name) && !existsSync(first.file)) throw noVault(first);

    const { HOST, inviteByRunning } = await import("../../local-web/running.ts");
    let invitation = port === 0 ? undefined : await inviteByRunning(session.places, port, first);
    let stop: Promise<void> | undefined;
    if (invitation) out.note("Coffer is serving already. This is a fresh address for it.");
    else {
      const { startServing } = await import("../../local-web/serve.ts");
      const { env, places } = session;
      const settings = { port: port ?? 0, offer: await vaultsOnOffer(context), webFolder: webFolder(), env, places };
      const serving = await startServing(settings).catch(cannotListen(HOST, settings.port, "--port"));
      context.defer(() => serving.close());
      stop = toldToStop();
      invitation = serving.invite(first);
      out.note("This address works once; run the command again for another. Ctrl-C locks everything and stops.");
    }
    out.line(invitation.address);
    if (!noBrowser) {
      const { openBrowser } = await import("../../local-web/browser.ts");
      if (!(await openBrowser(invitation))) out.note("No browser could be opened. Open the address yourself.");
    }
    await stop;
  },
});
