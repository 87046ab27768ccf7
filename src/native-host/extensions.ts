// The extensions that may start the host.
import { HOST_NAME } from "./wire.ts";

export interface Extension {
  /** The word by which host.ts knows its protocol. */
  protocol: string;
  /** The native host that it asks the browser for. */
  hostName: string;
  chromiumIds: string[];
  firefoxIds: string[];
}

/** The ids follow from the `key` and the `gecko.id` in scripts/extension-manifest.mjs. */
export const COFFER: Extension = {
  protocol: "coffer",
  hostName: HOST_NAME,
  chromiumIds: ["kfopbpokokbgflemlehjkoaphcjhojld"],
  firefoxIds: ["browser@coffer-vault"],
};

/** The ids are those of its listings for Chrome, Edge and Firefox. */
export const KEEPASSXC: Extension = {
  protocol: "keepassxc",
  hostName: "org.keepassxc.keepassxc_browser",
  chromiumIds: ["oboonakemofpalcgghocfoadofidjkkk", "pdffhmdngciaglkoonimfcmckehcpafo"],
  firefoxIds: ["keepassxc-browser@keepassxc.org"],
};
