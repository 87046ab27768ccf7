// An entry's addresses, and the rule by which each is matched against a page.
import { type FieldContent, findNamed } from "../vault/entry.ts";

/** An address without a rule is matched in the usual way. docs/guides/kinds.md says what each rule means. */
const MATCH_RULES = ["domain", "host", "prefix", "exact", "wildcard", "regex", "never"] as const;

export type MatchRule = (typeof MATCH_RULES)[number];

/** The address that holds a passkey's RP ID, so that the index finds the entry. It fills no password. */
export const PASSKEY_SITE = "passkey site";

/** The names that our importers and KeePassXC give to addresses. */
const ADDRESS_NAME = /^(url( \d+|_\d+)?|KP2A_URL(_\d+)?)$/i;

export interface Address {
  field: FieldContent;
  rule?: MatchRule;
  /** Where the rule is stored. */
  ruleField?: FieldContent;
}

/** The rule for the address in the field `name` is the text of a field beside it. */
export function ruleField(name: string, rule: MatchRule): FieldContent {
  return { name: `${name} match`, type: "text", value: rule };
}

/** The addresses at which the entry logs in, the main one first. */
export function addressesOf({ fields }: { fields: readonly FieldContent[] }): Address[] {
  const main = findNamed(fields, "url");
  const rules = new Map(fields.filter(({ name }) => name.endsWith(" match")).map((field) => [field.name, field]));
  const others = fields.filter((field) => field !== main && field.type === "url" && field.name !== PASSKEY_SITE);
  return [...(main && main.type !== "binary" ? [main] : []), ...others].flatMap((field) => {
    const ruleField = rules.get(`${field.name} match`);
    const rule = MATCH_RULES.find((known) => known === ruleField?.value);
    if (field.value === "") return [];
    return rule ? { field, rule, ruleField } : ADDRESS_NAME.test(field.name) ? { field } : [];
  });
}

/** Whether a manager that knows no rules would come near this one by matching the address in its usual way. */
export function isOrdinary({ rule }: Address): boolean {
  return rule !== "never" && rule !== "regex" && rule !== "wildcard";
}
