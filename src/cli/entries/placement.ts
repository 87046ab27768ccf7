// Where `mv` and `cp` put things, by the rules of their Unix namesakes.
import type { Summary } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { foldPath, joinPath, splitPath } from "../../vault/path.ts";
import type { Context } from "../context.ts";
import { ENTRY_OPTIONS } from "../options.ts";
import type { Options, OptionValues } from "../parameters.ts";
import { entryLabel } from "../terminal/text.ts";
import { entriesInFolder, findEntry, folderMeantBy, isFolder } from "./find-entry.ts";

export const PLACEMENT_ARGUMENTS = {
  from: { completes: "entry", help: "an entry or a folder" },
  to: { completes: "folder", help: "the new path, or a folder to put it in; a final / always means a folder" },
} as const;

export const PLACEMENT_OPTIONS = {
  recursive: { short: "r", help: "take the folder where FROM is an entry's path as well" },
  ...ENTRY_OPTIONS,
} as const satisfies Options;

type PlacementOptions = OptionValues<typeof PLACEMENT_OPTIONS>;

interface Placed {
  entry: Summary;
  folder: string;
  title: string;
}

interface Plan {
  placed: Placed[];
  /** The new path of the entry or the folder. */
  destination: string;
  wholeFolder?: true;
}

function underNewFolder(entry: Summary, depth: number, destination: string): Placed {
  const path = joinPath(destination, entry.path.split("/").slice(depth).join("/"));
  // A title may hold slashes of its own, and keeps them.
  const whole = path.endsWith(`/${entry.title}`);
  return {
    entry,
    ...(whole ? { folder: path.slice(0, -entry.title.length - 1), title: entry.title } : splitPath(path)),
  };
}

async function plan(context: Context, from: string, to: string, options: PlacementOptions): Promise<Plan> {
  if (to === "") throw new CofferError("invalid", "the new path is empty", { hint: "/ is the top folder" });
  const source = from.replace(/\/$/, "");
  const target = to.replace(/\/$/, "");
  const onlyRespelled = foldPath(source) === foldPath(target);
  const into = to.endsWith("/") || (!onlyRespelled && (await isFolder(context, target, options)));

  const inFolder = await folderMeantBy(context, from, options);
  if (inFolder) {
    const destination = into ? joinPath(target, splitPath(source).title) : target;
    const depth = source.split("/").length;
    return {
      destination,
      wholeFolder: true,
      placed: inFolder.map((entry) => underNewFolder(entry, depth, destination)),
    };
  }
  const entry = await findEntry(context, from, options);
  const { folder, title } = into ? { folder: target, title: entry.title } : splitPath(to);
  return { destination: joinPath(folder, title), placed: [{ entry, folder, title }] };
}

/** Nothing is ever overwritten, but an entry that only its id tells from another is seldom what was meant. */
async function confirmTwins(
  context: Context,
  { placed, destination, wholeFolder }: Plan,
  moving: boolean,
  options: PlacementOptions,
) {
  const api = await context.openVault();
  const there = wholeFolder
    ? await entriesInFolder(context, destination, options)
    : await api.find({ ...(await context.scope(options)), entry: destination });
  const leaving = new Set(moving ? placed.map(({ entry }) => entry.id) : []);
  const account = (path: string, username: string) => foldPath(`${path}\0${username}`);
  const arriving = new Set(placed.map(({ entry, folder, title }) => account(joinPath(folder, title), entry.username)));
  const twin = there.find(({ id, path, username }) => !leaving.has(id) && arriving.has(account(path, username)));
  if (twin) await context.confirm(`put a second entry beside the existing ${entryLabel(twin)}`);
}

/** An entry stays as visible as it was, and would give away the name of a hidden folder that it went into. */
async function refuseHiddenFolders(context: Context, { placed }: Plan, options: PlacementOptions): Promise<void> {
  if (!options.hidden) return;
  const folders = placed.filter(({ entry }) => !entry.hidden).map(({ folder }) => folder.split("/"));
  const above = folders.flatMap((names) => names.map((_, depth) => names.slice(0, depth + 1).join("/")));
  for (const folder of new Set(above)) {
    if ((await isFolder(context, folder, options)) && !(await isFolder(context, folder, {}))) {
      throw new CofferError("invalid", `the folder "${folder}" is hidden, and this would not hide what goes into it`, {
        hint: 'run it without --hidden, then "coffer hide" the folder again',
      });
    }
  }
}

export async function placeEntries(
  context: Context,
  { from, to }: { from: string; to: string },
  options: PlacementOptions & { moving: boolean },
): Promise<Plan> {
  const planned = await plan(context, from, to, options);
  await refuseHiddenFolders(context, planned, options);
  await confirmTwins(context, planned, options.moving, options);
  return planned;
}
