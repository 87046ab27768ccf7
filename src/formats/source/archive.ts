// Compressed sources. Nothing is unpacked past a limit, and a member's name is never used as a path on disk.
import { Gunzip, Inflate } from "fflate";
import { concat } from "../../crypto/bytes.ts";
import { CofferError } from "../../vault/errors.ts";
import { checkSize, LIMITS } from "../../vault/limits.ts";
import type { SourceFile, SourceFolder } from "../types.ts";

/** Deflate grows at most about a thousandfold, so one step overshoots a limit by no more than 16 MiB. */
const STEP = 16_384;

function unpack(Stream: typeof Gunzip | typeof Inflate, packed: Uint8Array, what: string, limit: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 0;
  const stream = new Stream((part: Uint8Array) => {
    size += part.length;
    parts.push(part);
  });
  for (let at = 0; at < packed.length && size <= limit; at += STEP) {
    try {
      stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    } catch {
      throw new CofferError("invalid", `${what} is damaged: it cannot be unpacked`);
    }
  }
  // One byte past the limit is enough for the caller to see that it was passed.
  return size > limit ? new Uint8Array(limit + 1) : concat(parts);
}

/** `what` names the data in an error. */
export function gunzip(packed: Uint8Array, what: string, limit: number = LIMITS.unpackedArchive): Uint8Array {
  const bytes = unpack(Gunzip, packed, what, limit);
  checkSize(`${what}, unpacked,`, bytes.length, limit);
  return bytes;
}

/** A bare deflate stream that may unpack to `size` bytes at most. */
export function inflate(packed: Uint8Array, what: string, size: number): Uint8Array {
  const bytes = unpack(Inflate, packed, what, size);
  if (bytes.length > size) throw new CofferError("invalid", `${what} is damaged: it holds more than its size allows`);
  return bytes;
}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (CRC_TABLE[(crc ^ (bytes[at] ?? 0)) & 0xff] ?? 0) ^ (crc >>> 8);
  return ~crc >>> 0;
}

interface Member {
  encrypted: boolean;
  deflated: boolean;
  crc: number;
  size: number;
  packed: Uint8Array;
}

const END = 0x06054b50;
const END_64_LOCATOR = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;
const IN_ZIP64_FIELD = 0xffffffff;

/** fflate's own reader checks neither sizes nor checksums, so a damaged archive would give wrong passwords. */
function readDirectory(bytes: Uint8Array): Map<string, Member> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const u16 = (at: number) => view.getUint16(at, true);
  const u32 = (at: number) => view.getUint32(at, true);
  const u64 = (at: number) => Number(view.getBigUint64(at, true));

  let end = bytes.length - 22;
  while (u32(end) !== END) end--;
  const end64 = end >= 20 && u32(end - 20) === END_64_LOCATOR ? u64(end - 12) : undefined;
  let at = end64 === undefined ? u32(end + 16) : u64(end64 + 48);

  const members = new Map<string, Member>();
  for (let left = end64 === undefined ? u16(end + 10) : u64(end64 + 32); left > 0; left--) {
    if (u32(at) !== DIRECTORY_ENTRY) throw new RangeError("not a directory entry");
    const extra = at + 46 + u16(at + 28);
    let wide = extra;
    while (wide + 4 <= extra + u16(at + 30) && u16(wide) !== 1) wide += 4 + u16(wide + 2);
    let widened = 0;
    const [size = 0, packedSize = 0, header = 0] = [u32(at + 24), u32(at + 20), u32(at + 42)].map((value) =>
      value === IN_ZIP64_FIELD ? u64(wide + 4 + 8 * widened++) : value,
    );
    const start = header + 30 + u16(header + 26) + u16(header + 28);
    members.set(new TextDecoder().decode(bytes.subarray(at + 46, extra)).replaceAll("\\", "/"), {
      encrypted: (u16(at + 8) & 1) === 1,
      deflated: u16(at + 10) !== 0,
      crc: u32(at + 16),
      size,
      packed: bytes.subarray(start, start + packedSize),
    });
    at = extra + u16(at + 30) + u16(at + 32);
  }
  return members;
}

/** A zip archive as a folder whose files are unpacked when they are read. */
export function openZip({ name, bytes }: SourceFile): SourceFolder {
  let members: Map<string, Member>;
  try {
    members = readDirectory(bytes);
  } catch {
    throw new CofferError("invalid", "the zip archive is damaged or cut short");
  }
  let total = 0;
  for (const member of members.values()) total += member.size;
  checkSize("the archive, unpacked,", total, LIMITS.unpackedArchive);

  return {
    name,
    paths: [...members.keys()].filter((path) => !/\/$|^__MACOSX\/|(^|\/)\.DS_Store$/.test(path)),
    read(path) {
      const member = members.get(path);
      if (!member) throw new CofferError("invalid", `the archive has no ${path}`);
      if (member.encrypted) {
        throw new CofferError("invalid", "the zip archive is encrypted", { hint: "unpack it and import the folder" });
      }
      const what = `${path} in the archive`;
      checkSize(what, member.size, LIMITS.importFile);
      const content = member.deflated ? unpack(Inflate, member.packed, what, member.size) : member.packed;
      if (content.length !== member.size || crc32(content) !== member.crc) {
        throw new CofferError("invalid", `${what} is damaged: its size or checksum is wrong`);
      }
      return content;
    },
  };
}
