// A PNG or JPEG as shades of grey. Its size is checked before anything is unpacked.
import { decode as decodePng } from "fast-png";
import decodeJpeg from "jpeg-js/lib/decoder.js";
import { concat, readUint32 } from "../../crypto/bytes.ts";
import { CofferError } from "../../vault/errors.ts";
import { inflate } from "../source/archive.ts";

/** One byte a pixel, row by row. */
export interface Greys {
  width: number;
  height: number;
  data: Uint8Array;
}

const MOST_MEGAPIXELS = 25;
const MOST_JPEG_MEMORY_MB = 600;
const PNG_SIGNATURE_LENGTH = 8;
/** The library unpacks some other chunks without a limit, and none of them changes what a QR code says. */
const PNG_CHUNKS = ["IHDR", "PLTE", "tRNS", "IDAT", "IEND"];

function tooLarge(name: string): CofferError {
  const hint = "crop it to the QR code, or take a screenshot";
  return new CofferError("limit", `${name} is larger than the limit of ${MOST_MEGAPIXELS} megapixels`, { hint });
}

/** `sample` gives one channel of one pixel, from 0 to 255. What is transparent counts as white. */
function toGreys(
  width: number,
  height: number,
  channels: number,
  sample: (x: number, y: number, channel: number) => number,
): Greys {
  const data = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const grey = channels < 3 ? sample(x, y, 0) : (sample(x, y, 0) + 2 * sample(x, y, 1) + sample(x, y, 2)) / 4;
      const opacity = channels % 2 === 0 ? sample(x, y, channels - 1) / 255 : 1;
      data[y * width + x] = 255 - (255 - grey) * opacity;
    }
  }
  return { width, height, data };
}

/** The PNG without the chunks that are not needed, once it is known to unpack to no more than its size allows. */
function boundedPng(bytes: Uint8Array, name: string): Uint8Array {
  const chunks: { type: string; whole: Uint8Array }[] = [];
  for (let at = PNG_SIGNATURE_LENGTH; at < bytes.length && chunks.at(-1)?.type !== "IEND"; ) {
    const whole = bytes.subarray(at, at + 12 + readUint32(bytes, at));
    const type = String.fromCharCode(...whole.subarray(4, 8));
    if (PNG_CHUNKS.includes(type)) chunks.push({ type, whole });
    at += whole.length;
  }
  const [header, ...further] = chunks.filter(({ type }) => type === "IHDR");
  if (!header || further.length > 0) throw new RangeError("a PNG has one header");
  const [width, height] = [readUint32(header.whole, 8), readUint32(header.whole, 12)];
  if (width * height === 0) throw new RangeError("a PNG has pixels");
  if (width * height > MOST_MEGAPIXELS * 1e6) throw tooLarge(name);
  const [depth = 0, , , , interlace] = header.whole.subarray(16);
  if (interlace && depth < 8) {
    const hint = "take a screenshot of it, and import that";
    throw new CofferError("invalid", `${name} is an interlaced PNG of few colours, which Coffer cannot read`, { hint });
  }
  const packed = concat(chunks.filter(({ type }) => type === "IDAT").map(({ whole }) => whole.subarray(8, -4)));
  // Two bytes of header come before the stream. A pixel has eight bytes at most, and a row a few more.
  inflate(packed.subarray(2), name, (8 * width + 4) * height);
  return concat([bytes.subarray(0, PNG_SIGNATURE_LENGTH), ...chunks.map(({ whole }) => whole)]);
}

function readPng(bytes: Uint8Array, name: string): Greys {
  const { width, height, channels, depth, data, palette } = decodePng(boundedPng(bytes, name));
  const rowLength = Math.ceil((width * depth) / 8);
  const highest = 2 ** depth - 1;
  const stored = (x: number, y: number, channel: number) =>
    depth >= 8
      ? (data[(y * width + x) * channels + channel] ?? 0)
      : ((data[y * rowLength + ((x * depth) >> 3)] ?? 0) >> (8 - depth - ((x * depth) & 7))) & highest;
  return palette && channels === 1
    ? toGreys(width, height, 4, (x, y, channel) => palette[stored(x, y, 0)]?.[channel] ?? 255)
    : toGreys(width, height, channels, (x, y, channel) => (stored(x, y, channel) * 255) / highest);
}

function readJpeg(bytes: Uint8Array): Greys {
  const limits = { maxResolutionInMP: MOST_MEGAPIXELS, maxMemoryUsageInMB: MOST_JPEG_MEMORY_MB };
  const { width, height, data } = decodeJpeg(bytes, { useTArray: true, formatAsRGBA: false, ...limits });
  return toGreys(width, height, 3, (x, y, channel) => data[(y * width + x) * 3 + channel] ?? 0);
}

export function readPicture(bytes: Uint8Array, name: string): Greys {
  try {
    return bytes[0] === 0xff ? readJpeg(bytes) : readPng(bytes, name);
  } catch (error) {
    if (error instanceof CofferError) throw error;
    if (/maxResolutionInMP|maxMemoryUsageInMB/.test(String(error))) throw tooLarge(name);
    throw new CofferError("invalid", `the picture ${name} is damaged or cut short`);
  }
}

/** Each pixel is the mean of a square of `factor` pixels a side. */
export function shrink(picture: Greys, factor: number): Greys {
  if (factor === 1) return picture;
  const [width, height] = [Math.floor(picture.width / factor), Math.floor(picture.height / factor)];
  return toGreys(width, height, 1, (x, y) => {
    let sum = 0;
    for (let row = y * factor; row < (y + 1) * factor; row++) {
      for (let column = x * factor; column < (x + 1) * factor; column++)
        sum += picture.data[row * picture.width + column] ?? 0;
    }
    return sum / factor ** 2;
  });
}
