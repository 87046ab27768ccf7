import { foldPath } from "../../vault/path.ts";
import type { Facets } from "../../vault/types.ts";

export function namesOf(facets: Facets | undefined, kind: "folders" | "tags" | "categories"): string[] {
  return (facets?.[kind] ?? []).map(([name]) => name).filter((name) => name !== "");
}

/** A folder as people type it, without slashes at its ends. */
export function tidyFolder(typed: string): string {
  return typed.trim().replace(/^\/+|\/+$/g, "");
}

export interface FolderNode {
  name: string;
  path: string;
  /** With its subfolders. */
  count: number;
  children: Map<string, FolderNode>;
}

export function folderTree(folders: Facets["folders"]): FolderNode[] {
  const top = new Map<string, FolderNode>();
  for (const [folder, count] of folders) {
    if (folder === "") continue;
    const segments = folder.split("/");
    let level = top;
    segments.forEach((name, depth) => {
      const key = foldPath(name);
      const node = level.get(key) ?? {
        name,
        path: segments.slice(0, depth + 1).join("/"),
        count: 0,
        children: new Map(),
      };
      node.count += count;
      level.set(key, node);
      level = node.children;
    });
  }
  return [...top.values()];
}
