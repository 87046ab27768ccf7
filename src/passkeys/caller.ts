// Who asks for a passkey, and whether it may speak for the RP ID that it names.
import type { Frame } from "../sites/page.ts";
import { siteOf } from "../sites/site.ts";
import { CofferError } from "../vault/errors.ts";

export interface Caller {
  rpId: string;
  origin: string;
  /** The outermost page, if any frame around the caller has another origin. */
  topOrigin?: string;
}

const isWithin = (host: string, domain: string) => `.${host}`.endsWith(`.${domain}`);

/** A last label of digits makes an IP address. A final dot is left to the browser, as it would slip past the suffix list. */
const isDomain = (host: string) => /(^|\.)[a-z][\w-]*$/.test(host);

function secureAddress(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === "https:" || (url?.protocol === "http:" && isWithin(url.hostname, "localhost"))) return url;
  throw new CofferError("forbidden", "passkeys are only for pages on https or localhost");
}

/** `frame` is the browser's word, and `named` the page's. */
export function callerOf({ url, ancestors = [], isSandboxed }: Frame, named: string | undefined): Caller {
  const { origin, hostname } = secureAddress(url);
  const around = ancestors.map((outer) => secureAddress(outer).origin);
  if (isSandboxed) throw new CofferError("forbidden", "a frame in a sandbox gets no passkey");
  const rpId = named ?? hostname;
  if (!isDomain(hostname) || !isWithin(hostname, rpId) || !isWithin(rpId, siteOf(hostname))) {
    throw new CofferError("forbidden", `${hostname} may not use the passkeys of the site that it names`);
  }
  return { rpId, origin, topOrigin: around.some((outer) => outer !== origin) ? around.at(-1) : undefined };
}
