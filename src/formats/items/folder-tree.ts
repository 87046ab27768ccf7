import { CofferError } from "../../vault/errors.ts";
import { LIMITS } from "../../vault/limits.ts";

export interface FolderNode {
  name: string;
  parent: unknown;
  isTrash?: boolean;
}

/** Where a folder lies among `folders`, which point at their parents by id. An unknown id stands for the top. */
export function placeOf(folders: Map<unknown, FolderNode>, id: unknown): { path: string; inTrash: boolean } {
  const line = new Set<FolderNode>();
  // A folder that is its own ancestor ends the line.
  for (let node = folders.get(id); node && !line.has(node); node = folders.get(node.parent)) {
    if (line.add(node).size > LIMITS.nesting) {
      throw new CofferError("limit", `the file's folders nest deeper than the limit of ${LIMITS.nesting} levels`);
    }
  }
  const nodes = [...line].reverse();
  return { path: nodes.flatMap(({ name }) => name || []).join("/"), inTrash: nodes.some(({ isTrash }) => isTrash) };
}
