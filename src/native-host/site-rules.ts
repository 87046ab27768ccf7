// Apple's public lists of password rules and of sites that share logins, from the folder that `site-rules` names.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import * as s from "../api/schemas.ts";
import { causeOf } from "../host/system/private-file.ts";
import { CofferError } from "../vault/errors.ts";

const PASSWORD_RULES = s.record(
  s.string(),
  s.object({ "password-rules": s.string(), "exact-domain-match-only": s.flag }),
);
const SHARED = s.array(s.object({ shared: s.texts, from: s.texts, to: s.texts }));

const cache = new Map<string, { changed: number; list: unknown }>();

function read<T>(folder: string, name: string, schema: Parameters<typeof s.checked<T>>[1]): T {
  // The lists are in the folder "quirks" of their repository, and either folder may be named.
  const inner = join(folder, "quirks", name);
  const file = statSync(inner, { throwIfNoEntry: false }) ? inner : join(folder, name);
  try {
    const changed = statSync(file).mtimeMs;
    if (cache.get(file)?.changed !== changed) {
      const json = JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
      cache.set(file, { changed, list: s.checked("it", schema, json) });
    }
    return cache.get(file)?.list as T;
  } catch (error) {
    const cause = error instanceof SyntaxError ? "it is not JSON" : causeOf(error);
    throw new CofferError("invalid", `the site rules in ${file} cannot be read: ${cause}`);
  }
}

/** The host, then each domain above it. */
const domainsOf = (hostname: string) => hostname.split(".").map((_, index, labels) => labels.slice(index).join("."));

export function passwordRulesFor(folder: string, hostname: string): string {
  const list = new Map(folder ? Object.entries(read(folder, "password-rules.json", PASSWORD_RULES)) : []);
  const holds = (domain: string) =>
    list.has(domain) && (domain === hostname || !list.get(domain)?.["exact-domain-match-only"]);
  return list.get(domainsOf(hostname).find(holds) ?? "")?.["password-rules"] ?? "";
}

/** The domains whose logins work at this host. A site that has moved takes its logins along, and gives none back. */
export function domainsSharedWith(folder: string, hostname: string): string[] {
  const own = domainsOf(hostname);
  const isAmong = (domains: string[]) => domains.some((domain) => own.includes(domain));
  return (folder ? read(folder, "shared-credentials.json", SHARED) : []).flatMap(
    ({ shared = [], from = [], to = [] }) => (isAmong(shared) ? shared : isAmong(to) ? from : []),
  );
}
