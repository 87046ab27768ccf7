// Values that are sealed in this file and never travel to another copy: remotes, sessions.
import type { Contents } from "./contents.ts";
import { getJson, putJson } from "./records/records.ts";

export function getLocal<T>({ records }: Pick<Contents, "records">, key: string): T | undefined {
  return getJson<T>(records, `local/${key}`);
}

/** `key` is ASCII. Undefined removes the value. */
export function setLocal({ records }: Contents, key: string, value: unknown): void {
  if (value === undefined) records.remove(`local/${key}`);
  else putJson(records, `local/${key}`, value);
}
