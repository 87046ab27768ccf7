import { command } from "../command.ts";
import { JSON_OPTION } from "../options.ts";

const options = {
  browser: {
    value: "NAME",
    choices: ["chromium", "chrome", "edge", "brave", "firefox"],
    help: "only this browser, not all that are found",
  },
  profile: { value: "DIR", completes: "directory", help: "the folder that the browser is given as --user-data-dir" },
  keepassxc: { help: "the host for the KeePassXC-Browser extension" },
  ...JSON_OPTION,
} as const;

const setup = () => import("../browser/setup.ts");

export default command({
  summary: "Set up the browser extension",
  description:
    "The extension fills and saves logins, codes, cards and passkeys. It holds no key, and reaches the vault through " +
    "a small program, the native host, that the browser starts.",
  subcommands: {
    install: command({
      summary: "Register the native host with your browsers",
      description:
        "The host uses the vault, key file and COFFER_HOME that this command is run with. " +
        "With --keepassxc it serves KeePassXC-Browser as well, and asks before it replaces KeePassXC's own registration.",
      options,
      examples: [["coffer browser install", "set up every browser that is found"]],
      run: async (context, _, choice) => (await setup()).install(context, choice),
    }),
    status: command({
      summary: "Check that each browser can reach the vault",
      description: "It starts the host as a browser would. The exit code is 1 if a link is broken, or there is none.",
      options,
      examples: [["coffer browser status", "find out why the extension cannot connect"]],
      run: async (context, _, choice) => (await setup()).status(context, choice),
    }),
    uninstall: command({
      summary: "Remove the native host from your browsers",
      description: "A registration of KeePassXC's that was replaced is put back.",
      options,
      examples: [["coffer browser uninstall", "remove every registration"]],
      run: async (context, _, choice) => (await setup()).uninstall(context, choice),
    }),
  },
  examples: [
    ["coffer browser install", "set up every browser that is found"],
    ["coffer browser status", "check the link to each"],
  ],
});
