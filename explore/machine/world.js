// Every file that there is: the devices' homes, the remotes, the drive. A world never changes, so forking one is free.
import { hash } from "node:crypto";

export const digestOf = (data) => hash("sha1", data, "base64");

let inodes = 0;

export class File {
  #digest;

  /** Writing to a file keeps its inode, and moving another into its place does not. */
  constructor(bytes, inode = ++inodes) {
    this.bytes = bytes;
    this.inode = inode;
  }

  get digest() {
    this.#digest ??= digestOf(this.bytes);
    return this.#digest;
  }
}

export const FOLDER = { digest: "folder", inode: 0 };

/** All that lies under one top folder, by path. */
export class Volume {
  #digest;

  constructor(nodes = new Map()) {
    this.nodes = nodes;
  }

  get digest() {
    this.#digest ??= digestOf(String(Array.from(this.nodes, ([path, { digest }]) => `${path} ${digest}`).sort()));
    return this.#digest;
  }
}

const EMPTY = new Volume();

export function volumeName(path) {
  const end = path.indexOf("/", 1);
  return path.slice(1, end < 0 ? undefined : end);
}

export class World {
  #volumes;

  constructor(volumes = {}) {
    this.#volumes = volumes;
  }

  volume(name) {
    return this.#volumes[name] ?? EMPTY;
  }

  withVolumes(volumes) {
    return new World({ ...this.#volumes, ...volumes });
  }

  get(path) {
    return this.volume(volumeName(path)).nodes.get(path);
  }

  /** Without a node, it removes the path. */
  with(path, node) {
    const name = volumeName(path);
    const nodes = new Map(this.volume(name).nodes);
    if (node) nodes.set(path, node);
    else nodes.delete(path);
    return this.withVolumes({ [name]: new Volume(nodes) });
  }

  /** The files in a folder and below it, as paths with their files. */
  filesIn(folder) {
    const { nodes } = this.volume(volumeName(folder));
    return [...nodes].filter(([path, node]) => node !== FOLDER && path.startsWith(`${folder}/`));
  }

  get digest() {
    const volumes = Object.entries(this.#volumes).filter(([, { nodes }]) => nodes.size > 0);
    return String(volumes.map(([name, { digest }]) => name + digest).sort());
  }
}

/** What one process sees of a world. It notes which volumes the process looked at, and which it changed. */
export class Disk {
  #world;
  #changed = new Map();
  /** The digest of each volume that was looked at, by name. */
  read = new Map();

  constructor(world) {
    this.#world = world;
  }

  nodesAround(path) {
    const name = volumeName(path);
    const volume = this.#world.volume(name);
    this.read.set(name, volume.digest);
    return this.#changed.get(name) ?? volume.nodes;
  }

  get(path) {
    return path === "/" ? FOLDER : this.nodesAround(path).get(path);
  }

  /** Without a node, it removes the path. */
  set(path, node) {
    const name = volumeName(path);
    if (!this.#changed.has(name)) this.#changed.set(name, new Map(this.nodesAround(path)));
    if (node) this.#changed.get(name).set(path, node);
    else this.#changed.get(name).delete(path);
  }

  /** The volumes that now differ, by name. */
  written() {
    const volumes = Array.from(this.#changed, ([name, nodes]) => [name, new Volume(nodes)]);
    return Object.fromEntries(volumes.filter(([name, { digest }]) => digest !== this.read.get(name)));
  }
}
