// Pictures of an authenticator's QR codes: one, or a folder of them. The decoders are loaded only for a picture.
import { readUint32 } from "../../crypto/bytes.ts";
import type { Format, Input } from "../source/input.ts";
import type { SourceFolder } from "../types.ts";

const PNG = 0x89504e47;
const JPEG = 0xffd8ff;

const load = async () => (await import("../authenticators/pictures.ts")).readPictures;
const isPicture = (path: string) => /\.(png|jpe?g)$/i.test(path);
const visible = (paths: string[]) => paths.filter((path) => !/(^|\/)(\.|Thumbs\.db$|desktop\.ini$)/.test(path));

export const qrPicture: Format<Input> = {
  detect: ({ bytes }) => readUint32(bytes) === PNG || readUint32(bytes) >>> 8 === JPEG,
  read: async ({ name, bytes }) => (await load())({ name, paths: [name], read: () => bytes }),
};

export const qrPictures: Format<SourceFolder> = {
  detect: ({ paths }) => 2 * visible(paths).filter(isPicture).length >= Math.max(visible(paths).length, 1),
  async read(folder) {
    const paths = visible(folder.paths);
    const others = paths
      .filter((path) => !isPicture(path))
      .map((item) => ({ item, reason: "it is not a PNG or JPEG picture" }));
    return (await load())({ ...folder, paths: paths.filter(isPicture) }, others);
  },
};
