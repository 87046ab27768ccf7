import { basename } from "node:path";
import { fromUtf8 } from "../../crypto/bytes.ts";
import { type Attachment, type Entry, type EntryEdit, findNamed } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { LIMITS } from "../../vault/limits.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { warnOfBackups } from "../copies/backup-warnings.ts";
import { withEntry } from "../entries/find-entry.ts";
import { ENTRY_ARGUMENT, ENTRY_OPTIONS, JSON_OPTION, OUT_OPTION } from "../options.ts";
import type { OptionValues } from "../parameters.ts";
import { usageError } from "../parse.ts";
import { readInput } from "../terminal/input.ts";
import { checkDestination, saveFile } from "../terminal/save-file.ts";
import { byteSize, count, safeLines } from "../terminal/text.ts";

type EntryOptions = OptionValues<typeof ENTRY_OPTIONS>;

async function openEntry(context: Context, path: string, options: EntryOptions): Promise<Entry> {
  const api = await context.openVault();
  return withEntry(context, path, options, (ref) => api.show(ref));
}

async function editEntry(context: Context, { id }: Entry, edit: EntryEdit, options: EntryOptions): Promise<void> {
  const api = await context.openVault();
  await api.change({ ...(await context.scope(options)), label: "attach", operations: [{ op: "edit", id, edit }] });
}

/** By name or id. The only one needs no name. */
function pickAttachment({ path, attachments }: Entry, name: string | undefined): Attachment {
  const [only] = attachments.length === 1 ? attachments : [];
  const found = name === undefined ? only : (findNamed(attachments, name) ?? attachments.find(({ id }) => id === name));
  if (found) return found;
  const hint = `it has ${attachments.map((attachment) => attachment.name).join(", ") || "none"}`;
  if (name === undefined && attachments.length > 1) {
    throw new CofferError("ambiguous", `name one of the attachments of ${path}`, { hint });
  }
  throw new CofferError("not-found", `${path} has no attachment${name === undefined ? "" : ` "${name}"`}`, { hint });
}

const NAME_ARGUMENT = {
  name: { optional: true, help: "the attachment's name or id, unless it is the only one" },
} as const;

const add = command({
  summary: "Attach a file to an entry",
  description: "It replaces an attachment of the same name, which stays in the entry's history.",
  args: { ...ENTRY_ARGUMENT, file: { completes: "file", help: "the file, up to 100 MiB; - is stdin" } },
  options: { name: { value: "NAME", help: "the attachment's name, if not the file's" }, ...ENTRY_OPTIONS },
  examples: [["coffer attach add work/vpn client.ovpn", "attach a file"]],
  async run(context, { path, file }, options) {
    if (file === "-" && !options.name) throw usageError(["attach", "add"], "an attachment from stdin needs --name");
    const name = options.name || basename(file);
    const bytes = readInput(file, "the attachment", LIMITS.attachment);
    const entry = await openEntry(context, path, options);
    await editEntry(context, entry, { addAttachments: [{ name, bytes }] }, options);
    context.out.note(`Attached ${name} (${byteSize(bytes.length)}) to ${entry.path}.`);
  },
});

const get = command({
  summary: "Write an attachment to stdout or a file",
  args: { ...ENTRY_ARGUMENT, ...NAME_ARGUMENT },
  options: { ...OUT_OPTION, ...ENTRY_OPTIONS },
  examples: [["coffer attach get work/vpn client.ovpn --out vpn.ovpn", "save it"]],
  async run(context, args, options) {
    const { out } = context;
    const file = options.out === "-" ? undefined : options.out;
    const entry = await openEntry(context, args.path, options);
    const { id, name } = pickAttachment(entry, args.name);
    if (file !== undefined) await checkDestination(context, file);
    const api = await context.openVault();
    const { bytes } = await api.attachment({ ...(await context.scope(options)), entry: entry.id, name: id });
    if (file !== undefined) {
      saveFile(file, bytes);
      return out.note(`Wrote ${name} to ${file}.`);
    }
    if (!out.isTerminal) return out.data(bytes);
    const text = fromUtf8(bytes);
    if (text === undefined)
      throw new CofferError("invalid", `${name} is not text`, { hint: "give --out, or redirect it" });
    out.data(safeLines(text));
  },
});

const rm = command({
  summary: "Remove an attachment",
  aliases: ["remove", "delete"],
  args: { ...ENTRY_ARGUMENT, ...NAME_ARGUMENT },
  options: ENTRY_OPTIONS,
  examples: [["coffer attach rm work/vpn client.ovpn", "remove it; it stays in the entry's history"]],
  async run(context, args, options) {
    const entry = await openEntry(context, args.path, options);
    const { id, name } = pickAttachment(entry, args.name);
    await context.confirm(`remove ${name} from ${entry.path}`);
    await editEntry(context, entry, { removeAttachments: [id] }, options);
    context.out.note(`Removed ${name} from ${entry.path}.`);
  },
});

const ls = command({
  summary: "List an entry's attachments",
  aliases: ["list"],
  args: ENTRY_ARGUMENT,
  options: { ...ENTRY_OPTIONS, ...JSON_OPTION },
  examples: [["coffer attach ls work/vpn", "list names and sizes"]],
  async run(context, args, options) {
    const { path, attachments } = await openEntry(context, args.path, options);
    if (options.json) context.out.json(attachments);
    else if (attachments.length === 0) context.out.note(`${path} has no attachments.`);
    else
      context.out.table(
        attachments.map(({ name, size, missing }) => [name, missing ? "missing on this device" : byteSize(size)]),
      );
  },
});

const prune = command({
  summary: "Erase the attachments that only earlier versions have",
  description:
    "A file that was replaced or removed stays in its entry's history, and takes room in every backup and on every remote. This erases those bytes for good, on every device. The attachments that entries have now stay.",
  args: { path: { optional: true, help: "only this entry" } },
  options: { dryRun: { help: "only say how much would go" }, ...ENTRY_OPTIONS },
  examples: [["coffer attach prune", "make room, after a question"]],
  async run(context, { path }, options) {
    const { out } = context;
    const api = await context.openVault();
    const entry = path === undefined ? undefined : (await openEntry(context, path, options)).id;
    const which = { ...(await context.scope(options)), entry };
    const describe = ({ attachments, bytes }: { attachments: number; bytes: number }) =>
      `${count(attachments, "old attachment")} (${byteSize(bytes)})`;
    const found = await api.pruneAttachments({ ...which, dryRun: true });
    if (found.attachments === 0) return out.note("No earlier version has an attachment of its own.");
    if (options.dryRun) return out.note(`This would erase ${describe(found)}.`);
    await warnOfBackups(context, api, "erase");
    await context.confirm(`erase ${describe(found)} for good`);
    const pruned = await api.pruneAttachments(which);
    out.notes([`Erased ${describe(pruned)}.`, ...pruned.notes]);
  },
});

export default command({
  summary: "Keep files in an entry",
  subcommands: { add, get, ls, rm, prune },
  examples: [
    ["coffer attach add work/vpn client.ovpn", "attach a file"],
    ["coffer attach get work/vpn > client.ovpn", "get it back"],
  ],
});
