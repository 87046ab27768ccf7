// One link a line, as most authenticators export, and as Google Authenticator's QR codes read.
import type { Format, Input } from "../source/input.ts";

/** Comments and a few lines of prose may come first, but not the header of a table. */
const FIRST_LINK = /^([^,;\t\r\n]*\n){0,8} *(QR-Code:)?(otpauth(-migration)?|steam):\/\//i;

export const otpauthList: Format<Input> = {
  detect: ({ head }) => FIRST_LINK.test(head.replace(/^#.*/gm, "").replace(/[\r\n]+/g, "\n")),
  async read({ text }) {
    const { linksOf, readLinks } = await import("../authenticators/links.ts");
    return readLinks(linksOf(text));
  },
};
