// The extension's icon, a keyhole on a rounded square. Chromium takes no SVG, so it is drawn here at each size.
import { encode } from "fast-png";

const GREEN = [0x0c, 0x6b, 0x5c];
const SAMPLES = 4;

// On a grid of 32, measured from the middle of the top edge.
const inSquare = (x, y) => Math.hypot(Math.max(Math.abs(x) - 9, 0), Math.max(Math.abs(y - 16) - 9, 0)) <= 7;
const inKeyhole = (x, y) =>
  Math.hypot(x, y - 12.5) <= 4.8 || (y >= 15 && y <= 24.5 && Math.abs(x) <= 2 + (y - 15) * 0.18);

export function icon(size) {
  const data = new Uint8Array(size * size * 4);
  for (let pixel = 0; pixel < size * size; pixel++) {
    const points = Array.from({ length: SAMPLES ** 2 }, (_, sample) => [
      (((pixel % size) + ((sample % SAMPLES) + 0.5) / SAMPLES) * 32) / size - 16,
      ((Math.floor(pixel / size) + (Math.floor(sample / SAMPLES) + 0.5) / SAMPLES) * 32) / size,
    ]);
    const share = (isInside) => points.filter(([x, y]) => isInside(x, y)).length / points.length;
    const white = share(inKeyhole);
    data.set([...GREEN.map((part) => part + (255 - part) * white), 255 * share(inSquare)], pixel * 4);
  }
  return encode({ width: size, height: size, data, channels: 4 });
}
