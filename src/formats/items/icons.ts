// Pictures from other products, as the vault's uploaded icons.
import { toBase64, toHex } from "../../crypto/bytes.ts";
import { MIB } from "../../vault/limits.ts";

/** By their first bytes. The app shows an icon as an image, in which an SVG file can neither run nor load anything. */
const TYPES = {
  "89504e47": "png",
  ffd8ff: "jpeg",
  "47494638": "gif",
  "52494646": "webp",
  "00000100": "x-icon",
  "424d": "bmp",
};

const LARGEST = MIB / 4;
/** The settings are read as a whole, each time the app opens. */
const ALL_TOGETHER = 8 * MIB;

function imageType(bytes: Uint8Array): string | undefined {
  const start = toHex(bytes.subarray(0, 4));
  const [, type] = Object.entries(TYPES).find(([magic]) => start.startsWith(magic)) ?? [];
  return type ?? (/<svg[\s>]/.test(new TextDecoder().decode(bytes.subarray(0, 2048))) ? "svg+xml" : undefined);
}

export class Icons {
  /** For `Imported.settings`. */
  readonly settings: Record<string, string> = {};
  readonly #names = new Map<string, string>();
  #size = 0;

  /** Gives an entry's `icon`, or nothing for what is no picture or is too large. */
  add(wanted: string, bytes: Uint8Array | undefined): string | undefined {
    const type = bytes && bytes.length <= LARGEST && imageType(bytes);
    if (!type) return undefined;
    const image = `data:image/${type};base64,${toBase64(bytes)}`;
    if (!this.#names.has(image)) {
      if (this.#size + image.length > ALL_TOGETHER) return undefined;
      this.#size += image.length;
      const stem =
        wanted
          .replace(/\p{Cc}/gu, " ")
          .slice(0, 60)
          .trim() || "icon";
      const name = `icon:${stem}` in this.settings ? `${stem} ${this.#names.size + 1}` : stem;
      this.#names.set(image, name);
      this.settings[`icon:${name}`] = image;
    }
    return `upload:${this.#names.get(image)}`;
  }
}
