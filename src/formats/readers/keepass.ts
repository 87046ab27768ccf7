// KeePass's readers are large, so they are loaded only once a file is known to be theirs.
import type { Format, Input } from "../source/input.ts";

export const kdbx: Format<Input> = {
  detect: ({ bytes }) => bytes[0] === 0x03 && bytes[1] === 0xd9 && bytes[2] === 0xa2 && bytes[3] === 0x9a,
  read: async (input, context) => (await import("../keepass/read.ts")).readKdbx(input, context),
};

export const keePassXml: Format<Input> = {
  detect: ({ head }) => head.startsWith("<") && /<(!DOCTYPE )?(KeePassFile|KEEPASSX_DATABASE|pwlist)\b/.test(head),
  read: async (input, context) => (await import("../keepass/read.ts")).readKeePassXml(input, context),
};
