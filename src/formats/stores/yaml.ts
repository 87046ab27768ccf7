import { isAlias, isPair, isScalar, isSeq, type ParsedNode, parseDocument } from "yaml";
import { CofferError } from "../../vault/errors.ts";
import { LIMITS } from "../../vault/limits.ts";
import { lineAt } from "../source/text.ts";

/** Every scalar is text, so that `007` and `1e5` stay what they are. A list is a map from 1, 2, 3… */
export type Tree = Map<string, string | Tree>;

const TOO_DEEP = `is nested deeper than the limit of ${LIMITS.nesting} levels`;

function parse(text: string, what: string) {
  try {
    // The library's own check for repeated keys takes quadratic time.
    return parseDocument(text, { schema: "failsafe", prettyErrors: false, uniqueKeys: false });
  } catch (error) {
    // Its parser overflows the stack some thousands of levels down.
    throw error instanceof RangeError ? new CofferError("limit", `${what} ${TOO_DEEP}`) : error;
  }
}

/** A blank document is an empty map. `what` names the text in an error, which never quotes it. */
export function parseYamlMap(text: string, what: string): Tree {
  const refuse = (offset: number, fault: string, code: "invalid" | "limit" = "invalid"): never => {
    throw new CofferError(code, `line ${lineAt(text, offset)} of ${what} ${fault}`);
  };
  const convert = (node: ParsedNode | null, depth: number): string | Tree => {
    if (node === null || isScalar(node)) return String(node?.source ?? "");
    const [start] = node.range;
    if (isAlias(node)) return refuse(start, "uses an alias");
    if (depth > LIMITS.nesting) refuse(start, TOO_DEEP, "limit");
    const tree: Tree = new Map();
    for (const item of node.items) {
      const key = isPair<ParsedNode, ParsedNode>(item) ? item.key : undefined;
      const name = key === undefined ? String(tree.size + 1) : convert(key, depth + 1);
      if (typeof name !== "string" || tree.has(name))
        return refuse(key?.range[0] ?? start, "has a repeated or complex key");
      tree.set(name, convert(isPair<ParsedNode, ParsedNode>(item) ? item.value : (item as ParsedNode), depth + 1));
    }
    return tree;
  };

  const { contents, errors } = parse(text, what);
  if (errors[0]) refuse(errors[0].pos[0], "is not valid YAML");
  const tree = convert(contents, 0) || new Map();
  return typeof tree === "string" || isSeq(contents) ? refuse(0, "does not start a YAML map") : tree;
}

export function branch(tree: Tree | undefined, key: string): Tree | undefined {
  const value = tree?.get(key);
  return typeof value === "string" ? undefined : value;
}

export function leaf(tree: Tree | undefined, key: string): string | undefined {
  const value = tree?.get(key);
  return typeof value === "string" ? value : undefined;
}

/** Each text with the keys that lead to it, joined by dots. */
export function flatten(tree: Tree, prefix = ""): [name: string, value: string][] {
  return [...tree].flatMap(([key, value]): [string, string][] =>
    typeof value === "string" ? [[prefix + key, value]] : flatten(value, `${prefix}${key}.`),
  );
}
