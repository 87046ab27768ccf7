// node:fs and node:fs/promises, as far as Coffer uses them, over the running process's disk.
import realFs from "node:fs";
import realPromises from "node:fs/promises";
import { current, standIn } from "./current.js";
import { File, FOLDER } from "./world.js";

const NOTHING = Buffer.alloc(0);
const CAUSES = { ENOENT: "no such file or directory", EEXIST: "file already exists", EISDIR: "it is a directory" };

const disk = () => current.process.disk;
const parentOf = (path) => path.slice(0, path.lastIndexOf("/")) || "/";

function refusal(code, path) {
  return Object.assign(new Error(`${code}: ${CAUSES[code]}, open '${path}'`), { code, path, syscall: "open" });
}

function nodeAt(path) {
  const node = disk().get(path);
  if (!node) throw refusal("ENOENT", path);
  return node;
}

function place(path, node) {
  nodeAt(parentOf(path));
  disk().set(path, node);
}

function statsOf(node, options) {
  const number = options?.bigint ? BigInt : Number;
  return {
    isFile: () => node !== FOLDER,
    isDirectory: () => node === FOLDER,
    isSymbolicLink: () => false,
    isCharacterDevice: () => false,
    size: number(node.bytes?.length ?? 0),
    mode: number(node === FOLDER ? 0o40700 : 0o100600),
    uid: number(0),
    gid: number(0),
    dev: number(1),
    ino: number(node.inode),
    // A world has no times of files, so that more worlds are equal. The exact one only tells of a change.
    mtimeMs: number(0),
    mtimeNs: options?.bigint && BigInt(Buffer.from(node.digest).readUInt32BE()),
  };
}

function statSync(path, options) {
  if (path === "/dev/null") return { rdev: 0 };
  if (options?.throwIfNoEntry === false && !disk().get(path)) return undefined;
  return statsOf(nodeAt(path), options);
}

/** An open file stays the same file when another takes its name. */
function opened(descriptor) {
  const open = current.process.descriptors[descriptor];
  const node = open.path && disk().get(open.path);
  if (node?.inode === open.node.inode) open.node = node;
  return open;
}

function openSync(path, flags = "r") {
  if (String(flags).includes("x") && disk().get(path)) throw refusal("EEXIST", path);
  if (/w/.test(flags) || (/a/.test(flags) && !disk().get(path))) place(path, new File(NOTHING));
  return current.process.descriptors.push({ path, node: nodeAt(path), position: 0 }) - 1;
}

function readFileSync(source, options) {
  const node = typeof source === "number" ? opened(source).node : nodeAt(source);
  if (node === FOLDER) throw refusal("EISDIR", source);
  const encoding = typeof options === "string" ? options : options?.encoding;
  return encoding ? node.bytes.toString(encoding) : Buffer.from(node.bytes);
}

function readSync(descriptor, target, offset = 0, length = target.length - offset, position = undefined) {
  const open = opened(descriptor);
  const start = position ?? open.position;
  const part = open.node.bytes.subarray(start, start + length);
  target.set(part, offset);
  if (start === open.position) open.position += part.length;
  return part.length;
}

function writeSync(descriptor, data, offset = 0) {
  const bytes = Buffer.from(data).subarray(offset);
  const { path, node } = opened(descriptor);
  if (path) place(path, new File(Buffer.concat([node.bytes, bytes]), node.inode));
  else current.process.print(descriptor, bytes.toString());
  return bytes.length;
}

function writeFileSync(target, data, options) {
  writeSync(typeof target === "number" ? target : openSync(target, options?.flag ?? "w"), data);
}

function mkdirSync(path) {
  if (disk().get(path)) return;
  mkdirSync(parentOf(path));
  disk().set(path, FOLDER);
}

function readdirSync(folder) {
  nodeAt(folder);
  const below = [...disk().nodesAround(folder).keys()].filter((path) => parentOf(path) === folder);
  return below.map((path) => path.slice(folder.length + 1)).sort();
}

function rmSync(path, options) {
  if (options?.force && !disk().get(path)) return;
  if (nodeAt(path) === FOLDER) for (const name of readdirSync(path)) rmSync(`${path}/${name}`);
  disk().set(path);
}

function renameSync(from, to) {
  place(to, nodeAt(from));
  disk().set(from);
}

function linkSync(from, to) {
  if (disk().get(to)) throw refusal("EEXIST", to);
  place(to, nodeAt(from));
}

const realpathSync = (path) => nodeAt(path) && path;
realpathSync.native = realpathSync;

export const fs = standIn("node:fs", realFs, {
  ...{ statSync, openSync, readFileSync, readSync, writeSync, writeFileSync, mkdirSync, readdirSync, rmSync },
  ...{ renameSync, linkSync, realpathSync, lstatSync: statSync, unlinkSync: rmSync },
  existsSync: (path) => disk().get(path) !== undefined,
  accessSync: (path) => void nodeAt(path),
  appendFileSync: (path, data) => writeFileSync(path, data, { flag: "a" }),
  statfsSync: () => ({ type: 0xef53 }),
  fsyncSync() {},
  closeSync() {},
  fstatSync(descriptor, options) {
    const { path, node } = opened(descriptor);
    return { ...statsOf(node, options), isCharacterDevice: () => !path, rdev: 1 };
  },
});

const promised =
  (work) =>
  async (...args) =>
    work(...args);

export const fsPromises = standIn("node:fs/promises", realPromises, {
  ...Object.fromEntries(
    ["stat", "readdir", "readFile", "writeFile", "rename", "rm", "mkdir"].map((name) => [
      name,
      promised(fs[`${name}Sync`]),
    ]),
  ),
  async open(path, flags) {
    const descriptor = openSync(path, flags);
    return { writeFile: async (data) => writeFileSync(descriptor, data), async sync() {}, async close() {} };
  },
});
