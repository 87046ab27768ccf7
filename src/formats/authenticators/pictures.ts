// Screenshots and photographs of QR codes.
import { decodeQRBatch } from "qr/decode.js";
import { CofferError } from "../../vault/errors.ts";
import type { Contents } from "../source/input.ts";
import type { Skipped, SourceFolder } from "../types.ts";
import { type Link, readLinks } from "./links.ts";
import { type Greys, readPicture, shrink } from "./pixels.ts";

/** The most that the library takes. */
const LONGEST_SIDE = 4096;
const MOST_PICTURES = 200;
/** For the second tries in one picture, which has no end of places that might be a code if it is noisy enough. */
const RETRY_MS = 5000;

async function scan(picture: Greys): Promise<string[]> {
  const fitted = shrink(picture, Math.ceil(Math.max(picture.width, picture.height) / LONGEST_SIDE));
  const { width, height } = fitted;
  if (width * height === 0) return [];
  // I420 starts with a plane of greys, and the library reads no further.
  const options = { format: "I420", effort: Infinity, timeLimit: RETRY_MS, maxSize: { width, height } } as const;
  const [results = []] = await decodeQRBatch([fitted], options);
  return [...new Set(results.filter((result) => typeof result === "string"))];
}

export async function readPictures({ name, paths, read }: SourceFolder, unread: Skipped[] = []): Promise<Contents> {
  if (paths.length > MOST_PICTURES) {
    throw new CofferError("limit", `${name} has more than the limit of ${MOST_PICTURES} pictures`);
  }
  const links: Link[] = [];
  const skipped = [...unread];
  for (const path of paths) {
    const found = await scan(readPicture(read(path), path));
    const codes = found.filter((text) => /^(otpauth(-migration)?|steam):\/\//i.test(text));
    for (const text of codes) links.push({ text: text.trim(), place: path });
    if (codes.length > 0) continue;
    const reason = found.length > 0 ? "its QR code holds no one-time secret" : "no QR code can be read in it";
    skipped.push({ item: path, reason });
  }
  if (links.length > 0) return { ...readLinks(links, skipped), format: "qr-code" };
  const hint = "take a sharp screenshot or photograph of the whole code that the authenticator shows when it exports";
  const cause =
    paths.length === 1 ? skipped.at(-1)?.reason : "none of its pictures has a QR code with a one-time secret";
  throw new CofferError("invalid", `${name} cannot be imported: ${cause}`, { hint });
}
