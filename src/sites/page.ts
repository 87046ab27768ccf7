// The place that is to be filled, and what a person must be told before it is.
import { CofferError } from "../vault/errors.ts";
import { siteOf, webAddress } from "./site.ts";

/** A frame, as the browser reports it. */
export interface Frame {
  url: string;
  /** The origins of the frames around it, the outermost last. "null" is one that has none. */
  ancestors?: string[];
  isSandboxed?: boolean;
  /** Domains whose logins are known to work here. */
  shared?: string[];
}

export type Warning =
  /** The entry has no address that fits. */
  | "other-site"
  /** The page is http, and the entry is not. */
  | "insecure"
  /** The frame is inside a page of another site. */
  | "foreign-frame"
  | "sandboxed";

export class Page {
  readonly url: URL;
  readonly site: string;
  readonly sharedSites: string[];
  /** Whether every frame around it has its origin. */
  readonly standsAlone: boolean;
  /** Those that hold for any entry. */
  readonly warnings: Warning[] = [];
  readonly #shared: string[];

  constructor({ url, ancestors = [], isSandboxed, shared = [] }: Frame) {
    const address = /^https?:/.test(url) && webAddress(url);
    if (!address) throw new CofferError("invalid", "only web pages can be filled");
    this.url = address;
    this.site = siteOf(address.hostname);
    this.#shared = shared;
    this.sharedSites = shared.map(siteOf);
    const around = ancestors.map((origin) => (/^https?:/.test(origin) ? webAddress(origin) : undefined));
    this.standsAlone = around.every((outer) => outer?.origin === address.origin);
    if (around.some((outer) => outer?.protocol !== address.protocol || siteOf(outer.hostname) !== this.site)) {
      this.warnings.push("foreign-frame");
    }
    if (isSandboxed) this.warnings.push("sandboxed");
  }

  get isSecure(): boolean {
    return this.url.protocol === "https:";
  }

  sharesLoginsWith(hostname: string): boolean {
    return this.#shared.some((domain) => `.${hostname}`.endsWith(`.${domain}`));
  }
}
