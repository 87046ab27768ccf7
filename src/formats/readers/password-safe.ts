// Password Safe's readers need Twofish and XML, so they are loaded only once a file is known to be theirs.
import type { Format, Input } from "../source/input.ts";

export const passwordSafe: Format<Input> = {
  // A table's first column could be called that too, but the 32 random bytes of salt that follow are never all text.
  detect: ({ head }) => /^PWS3.{0,64}[^\t-\r -\ufffc]/s.test(head),
  read: async (input, context) => (await import("../password-safe/database.ts")).readDatabase(input, context),
};

export const passwordSafeXml: Format<Input> = {
  detect: ({ head }) => head.startsWith("<") && /<passwordsafe\b/.test(head),
  read: async (input, context) => (await import("../password-safe/xml.ts")).readXml(input, context),
};
