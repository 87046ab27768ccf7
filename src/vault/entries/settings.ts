import { encodeJson } from "../encoding.ts";
import { checkSize, LIMITS } from "../limits.ts";
import type { Json } from "../types.ts";
import { type Collection, SETTINGS_ID } from "./collection.ts";
import { SETTING } from "./parts.ts";
import { type Changes, sameValue, valueIn } from "./state.ts";
import { checkName } from "./validate.ts";
import { partsOfKind } from "./view.ts";

export function readSettings(collection: Collection): Record<string, Json> {
  return Object.fromEntries(partsOfKind<Json>(collection.load(SETTINGS_ID).state, SETTING));
}

export function writeSettings(collection: Collection, settings: Record<string, Json>): void {
  const entry = collection.load(SETTINGS_ID);
  const changes: Changes = {};
  for (const [key, value] of Object.entries(settings)) {
    checkSize(`the setting "${checkName("a setting's name", key)}"`, encodeJson(value).length, LIMITS.fieldValue);
    if (!sameValue(valueIn(entry.state, SETTING + key), value)) changes[SETTING + key] = value;
  }
  if (Object.keys(changes).length > 0) collection.commit(entry, changes);
}
