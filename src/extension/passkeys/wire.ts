// What passes between the page's own world, our script beside it, and the background.
import type { Assertion, Registration } from "../../passkeys/options.ts";

/** DOM events, whose `detail` is JSON. The page can read and forge them, and gains nothing that its own call would not give. */
export const ASKED = "coffer-passkey-asked";
export const ANSWERED = "coffer-passkey-answered";
export const WITHDRAWN = "coffer-passkey-withdrawn";

/** A request lasts as long as its port, which the browser closes when the page goes. */
export const PORT_NAME = "passkey";

export type Verdict =
  | { credential: Registration | Assertion }
  | { refusal: "NotAllowedError" | "InvalidStateError" }
  /** The browser's own flow takes over. */
  | { handOver: true };
