// Web addresses as people save them, and the sites that they belong to.
import { getDomain } from "tldts";

/** The registrable domain, private suffixes such as github.io included. A host that has none is its own site. */
export function siteOf(hostname: string): string {
  return getDomain(hostname, { allowPrivateDomains: true, extractHostname: false }) ?? hostname;
}

/** A port is no scheme: `example.org:8443`. */
const SCHEME = /^[a-z][a-z\d+.-]*:(?!\d+([/?#]|$))/i;

/** An address without a scheme means https. Undefined for anything that is not on the web. */
export function webAddress(text: string): URL | undefined {
  const trimmed = text.trim();
  const whole = SCHEME.test(trimmed) ? trimmed : `https://${trimmed}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (url?.protocol !== "https:" && url?.protocol !== "http:") return undefined;
  // With a final dot, "github.io." would pass for a registrable domain.
  if (url.hostname.endsWith(".")) url.hostname = url.hostname.slice(0, -1);
  return url;
}
