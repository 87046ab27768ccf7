import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { PORTABLE_PAGE, PORTABLE_VAULT } from "../../host/portable/files.ts";
import { command } from "../command.ts";
import { SLOT_OPTIONS } from "../keys/changes.ts";
import { KEY_CHANGE_OPTIONS } from "../keys/questions.ts";
import { CIPHER_OPTION } from "../options.ts";
import { standalonePage } from "../web-files.ts";

export default command({
  summary: "Set up a vault on a USB drive",
  description: [
    `DIR gets a copy of the vault, ${PORTABLE_VAULT}, and beside it the web app, ${PORTABLE_PAGE}, with a pack for it to open. Coffer keeps the pack current, and merges what a browser changed in it at the next unlock. Without a vault to copy, or with --new, DIR gets a new one.`,
    "Run it again to bring the drive's changes into this vault, and this vault's onto the drive. Changes that were made there under a passphrase since replaced or removed are shown, and merged only if you ask.",
  ].join("\n"),
  args: { dir: { completes: "directory", help: "the drive, or a folder on it" } },
  options: {
    new: { help: "make a new, empty vault there" },
    held: {
      value: "ACTION",
      choices: ["merge", "discard"],
      help: "what to do with the drive's changes under revoked keys",
    },
    keep: KEY_CHANGE_OPTIONS.keep,
    ...SLOT_OPTIONS,
    ...CIPHER_OPTION,
  },
  examples: [
    ["coffer portable /media/usb", "take the vault along"],
    [`coffer ls --vault /media/usb/${PORTABLE_VAULT}`, "use it on any computer"],
  ],
  async run(context, { dir }, options) {
    const { copyToDrive, createOnDrive, renewOnDrive } = await import("../copies/portable.ts");
    const { namedVault } = await import("../opening/location.ts");
    const drive = { name: join(dir, PORTABLE_VAULT), file: resolve(dir, PORTABLE_VAULT) };
    const { file } = await namedVault(context);
    const hasOther = existsSync(file) && file !== drive.file;
    if (options.new || !(hasOther || existsSync(drive.file))) await createOnDrive(context, drive, options);
    else if (hasOther) await copyToDrive(context, drive, options);
    else await renewOnDrive(context, drive);
    const page = join(dir, PORTABLE_PAGE);
    (await import("../terminal/save-file.ts")).saveFile(page, standalonePage());
    context.out.note(`The portable vault is ready. Use it with --vault ${drive.name}, or open ${page} in a browser.`);
  },
});
