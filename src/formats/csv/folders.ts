// Rows that stand for folders, and folders that are the trash.
import { LIMITS } from "../../vault/limits.ts";
import { isTrashName, meaningsOf } from "../items/labels.ts";
import { questionOn } from "../questions.ts";
import { some } from "../report.ts";
import { type Dialect, ONLY_A_FOLDER, type Refine, type Table } from "./dialect.ts";

/** Password XP, and lists that people keep, open each folder with a row such as `[Money]`, and the top with `>>>`. */
export function sectionRows({ parts }: Table): Refine {
  let folder = "";
  return ({ item, cells }) => {
    const hasValues = item.password || item.username || item.notes || item.urls[0] || item.fields.length > 0;
    if (!hasValues && item.category && meaningsOf(item.category).has("folder")) return ONLY_A_FOLDER;
    if (parts.folder) return undefined;
    const heading = /^(?:>>>|\[(.+)\])$/.exec(cells[0] || item.title || "");
    const isHeading = heading && cells.filter(Boolean).length === 1;
    if (isHeading) folder = (heading[1] ?? "").replace(/\\+/g, "/");
    else item.folder = folder;
    return isHeading ? ONLY_A_FOLDER : undefined;
  };
}

/** KeePassXC starts every path with its root group. Others use the same column names without one. */
export function keePassGroups({ rows, keys, parts, findings }: Table): Refine {
  const [group = -1] = parts.folder ?? [];
  const [top = "", ...others] = new Set(rows.map(({ cells }) => cells[group]?.split("/", 1)[0] ?? ""));
  const isShared = top !== "" && others.length === 0 && (group === 0 || /^(Root|Passwords)$/.test(top));
  const hasRoot = isShared || keys.includes("icon") || findings.options.format === "keepassxc-csv";
  return ({ item }) => {
    if (hasRoot) item.folder = (item.folder ?? "").split("/").slice(1).join("/");
  };
}

/** Buttercup has a row for each group, which names its parent. */
export function buttercupGroups({ rows, keys }: Table): Refine {
  const [id = -1, name = -1, parent = -1] = ["groupid", "groupname", "groupparent"].map((key) => keys.indexOf(key));
  const groups = new Map(rows.filter(({ cells }) => cells[name]).map(({ cells }) => [cells[id], cells]));
  return ({ item, cells, cell }) => {
    const path: string[] = [];
    // Stopping just past a limit ends a circle, and lets that limit name the entry.
    let length = 0;
    for (
      let group = groups.get(cells[id]);
      group && path.length <= LIMITS.nesting && length <= LIMITS.path;
      group = groups.get(group[parent] ?? "0")
    ) {
      path.unshift(group[name]?.slice(0, LIMITS.path + 1) ?? "");
      length += path[0]?.length ?? 0;
    }
    if (cell("type") === "group") {
      item.title = path.join("/");
      return ONLY_A_FOLDER;
    }
    item.folder ||= path.join("/");
    return undefined;
  };
}

/** Tells which folders are the trash. Call `finish` after the last row. */
export function trashFolders({ findings }: Table, { trash, name }: Dialect) {
  const assumed = findings.assumed("trash");
  const doubtful = new Set<string>();
  const dropped = new Set<string>();
  return {
    holds(folder = ""): boolean {
      if (!trash || folder === "" || assumed === "no") return false;
      const [top = "", second = ""] = folder.slice(0, LIMITS.path).split(/[/\\]/).filter(Boolean);
      // A spreadsheet's paths may start with a root group.
      const found = isTrashName(top) ? top : name === "csv" && isTrashName(second) ? `${top}/${second}` : undefined;
      if (found === undefined) return false;
      // In English KeePassXC says Recycle Bin, so a group named Trash may be the user's own.
      const isCertain = trash === "certain" && !(name === "keepassxc-csv" && /^(trash|.*deleted.*)$/i.test(top));
      (isCertain || assumed ? dropped : doubtful).add(found);
      return isCertain || assumed === "yes";
    },
    finish(): void {
      if (dropped.size > 0 && !assumed) {
        findings.say(`The folder ${some([...dropped])} was taken for the trash. --assume trash=no imports it too.`);
      }
      if (doubtful.size === 0) return;
      const text = `the folder ${some([...doubtful])} is named like a trash`;
      findings.questions.push(questionOn("trash", text, { no: "import it", yes: "leave it out" }));
    },
  };
}
