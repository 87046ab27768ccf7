// The fields of a Proton Pass item, which its JSON and its CSV share.
import type { FieldContent, FieldType } from "../../vault/entry.ts";
import { field } from "../items/draft.ts";
import { otherFields } from "../items/known-fields.ts";
import { asObject, asObjects, asText, type JsonObject } from "../source/json.ts";

const TYPES = new Map<unknown, FieldType>([
  ["text", "text"],
  ["timestamp", "text"],
  ["totp", "totp"],
]);

/** What the numbers from Proton's own lists stand for. */
const CHOICES = new Map([
  ["cardType", ["", "Other", "Visa", "Mastercard", "American Express"]],
  ["security", ["", "WPA", "WPA2", "WPA3", "WEP"]],
]);

/** Reads a list of custom fields, or of sections of them. Anything else in it is kept whole under `name`. */
export function protonFields(list: unknown, name: string): FieldContent[] {
  return asObjects(list).flatMap((item) => {
    if ("sectionFields" in item) return protonFields(item.sectionFields, name);
    if (!("fieldName" in item)) return [field(name, asText(item))];
    const values = Object.values(asObject(item.data));
    return values.map((value) => field(asText(item.fieldName), asText(value), TYPES.get(item.type)));
  });
}

export function protonContent(content: JsonObject): FieldContent[] {
  return Object.entries(content).flatMap(([name, value]) => {
    const choice = CHOICES.get(name)?.[Number(asText(value))];
    if (choice !== undefined) return choice ? [field(name, choice, "text")] : [];
    if (asObjects(value).length === 0 || !Array.isArray(value)) return otherFields({ [name]: value });
    return protonFields(value, name === "passkeys" ? "passkey" : name);
  });
}
