// How well an entry's addresses fit a page. docs/guides/browser.md has the rules.
import { addressesOf, type MatchRule } from "../kinds/addresses.ts";
import type { FieldContent } from "../vault/entry.ts";
import type { Page } from "./page.ts";
import { siteOf, webAddress } from "./site.ts";

/** The best first: the very host and port, a pattern, another host of the site, and a site that shares its logins. */
export const CLOSENESS = ["host", "pattern", "site", "shared"] as const;

export interface Fit {
  closeness: (typeof CLOSENESS)[number];
  /** The address as a person would say it. */
  host: string;
  /** The page is http, and the address is not. */
  isInsecure: boolean;
}

/** Runs a user's regular expression, which may never end. */
export type Limiter = <T>(work: () => T) => T | undefined;

function fitsGlob(glob: string, text: string): boolean {
  const [first = "", ...rest] = glob.split("*");
  const last = rest.pop();
  if (last === undefined) return text === glob;
  let at = first.length;
  for (const piece of rest) {
    const found = text.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return text.startsWith(first) && text.slice(at).endsWith(last);
}

/** A star in the host stays in the host, or `*.example.org` would fit `evil.test/.example.org`. */
function fitsWildcard(pattern: string, url: URL): boolean {
  const [, host = "", path] = /^(?:[a-z*]+:\/\/)?([^/]*)(.*)$/is.exec(pattern.trim()) ?? [];
  return fitsGlob(host.toLowerCase(), url.host) && (!path || fitsGlob(path, url.pathname + url.search));
}

/** The match must take in the end of the host, so that no path or longer host can supply it. */
function fitsRegex(pattern: string, { href, origin }: URL): boolean {
  try {
    const found = new RegExp(pattern, "i").exec(href);
    return found !== null && found.index < origin.length && found.index + found[0].length >= origin.length;
  } catch {
    return false;
  }
}

export function fitsPattern(pattern: string, rule: "wildcard" | "regex", url: URL, limit: Limiter): boolean {
  return rule === "wildcard" ? fitsWildcard(pattern, url) : limit(() => fitsRegex(pattern, url)) === true;
}

function closenessOf(text: string, address: URL, rule: MatchRule | undefined, page: Page) {
  const { url } = page;
  const [own, wanted] = [url.pathname + url.search, address.pathname + address.search];
  const hasPath = /[^/:]\//.test(text) || address.search !== "";
  if (address.host === url.host) {
    if (rule === "exact" && hasPath && own !== wanted) return undefined;
    return rule === "prefix" && !own.startsWith(wanted) ? undefined : "host";
  }
  if (rule !== undefined && rule !== "domain") return undefined;
  if (siteOf(address.hostname) === page.site) return "site";
  return page.sharesLoginsWith(address.hostname) ? "shared" : undefined;
}

export function byFit(a: Fit, b: Fit): number {
  return CLOSENESS.indexOf(a.closeness) - CLOSENESS.indexOf(b.closeness) || Number(a.isInsecure) - Number(b.isInsecure);
}

/** The best fit among the entry's addresses. One that says "never" for this host overrules the others. */
export function fitOf(entry: { fields: readonly FieldContent[] }, page: Page, limit: Limiter): Fit | undefined {
  const fits: Fit[] = [];
  for (const { field, rule } of addressesOf(entry)) {
    const isInsecure = !page.isSecure && !/^\s*\^?http:/i.test(field.value);
    if (rule === "wildcard" || rule === "regex") {
      if (fitsPattern(field.value, rule, page.url, limit))
        fits.push({ closeness: "pattern", host: field.value, isInsecure });
      continue;
    }
    const address = webAddress(field.value);
    const closeness = address && closenessOf(field.value, address, rule, page);
    if (closeness && rule === "never") return undefined;
    if (closeness) fits.push({ closeness, host: address.host, isInsecure });
  }
  return fits.sort(byFit)[0];
}
