import type { Format, Input } from "../source/input.ts";

export const buttercup: Format<Input> = {
  detect: ({ head }) => head.startsWith("b~>buttercup/"),
  read: async (input, context) => (await import("../buttercup/read.ts")).readButtercup(input, context),
};
