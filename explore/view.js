// What a user can get out of a vault. It is read in a fork of the world, so looking changes nothing.
//
// An item is one thing that must not get lost: "revision 3f2a9c1e", "password A2" or "file 104". Every password is
// written once, and every attachment has a size of its own.
import { ATTACHMENT, ENTRY, HIDDEN_PASSPHRASE } from "./places.js";

export const attachmentOfSize = (size) => String(size).padEnd(size, ".");

const fieldOf = ({ fields }, wanted) => fields.find(({ name }) => name === wanted)?.value;
const sizesIn = ({ attachments }) => attachments.map(({ size }) => size);
const unlessRefused = (request) =>
  request.catch((error) => {
    if (!error.code) throw error;
  });

async function readableSizes(api, reference, { attachments }) {
  const sizes = [];
  for (const { id, size } of attachments) {
    const read = await unlessRefused(api.attachment({ ...reference, name: id }));
    if (read && Buffer.from(read.bytes).toString() === attachmentOfSize(size)) sizes.push(size);
  }
  return sizes;
}

/** The only way to an attachment that has been replaced is to bring its version back. */
async function readableInVersion(api, { hidden, entry: id }, { number }) {
  const operations = [{ op: "revert", id, version: number }];
  const [reverted] = (await unlessRefused(api.change({ hidden, label: "revert", operations }))) ?? [];
  const reference = { hidden, entry: id, trashed: reverted?.trashed };
  return reverted ? readableSizes(api, reference, await api.show(reference)) : [];
}

function describeVersion({ revision, changed, entry }) {
  return {
    revision: `revision ${revision.slice(0, 8)}`,
    password: changed.includes("password") ? fieldOf(entry, "password") : undefined,
    file: changed.includes(ATTACHMENT) ? (sizesIn(entry)[0] ?? null) : undefined,
  };
}

async function readEntry(api, reference) {
  const entry = await api.show({ ...reference, reveal: true });
  const history = await api.history({ ...reference, reveal: true });
  const readable = await readableSizes(api, reference, entry);
  const named = new Set(sizesIn(entry));
  for (const version of history) {
    const sizes = sizesIn(version.entry);
    if (sizes.some((size) => !named.has(size))) readable.push(...(await readableInVersion(api, reference, version)));
    for (const size of sizes) named.add(size);
  }
  const versions = history.map(describeVersion);
  const rivals = (label) => entry.conflicts.find((conflict) => conflict.label === label)?.choices ?? [];
  const passwords = [fieldOf(entry, "password"), ...rivals("password").map(({ value }) => value)].filter(Boolean);
  const items = [
    ...versions.map(({ revision }) => revision),
    ...[...passwords, ...versions.flatMap(({ password }) => password ?? [])].map((value) => `password ${value}`),
    ...readable.map((size) => `file ${size}`),
  ];
  const { id, path, hidden, trashed, tags } = entry;
  return {
    ...{ id, path, hidden, trashed, tags, versions, passwords },
    username: fieldOf(entry, "username"),
    files: sizesIn(entry),
    hasRivalFiles: rivals(ATTACHMENT).length > 0,
    namedFiles: [...named].map((size) => `file ${size}`),
    items: [...new Set(items)].sort(),
  };
}

export async function readVault(api) {
  const { hasHidden } = await api.info();
  const remotes = (await api.remotes()).map(({ name }) => name);
  const hidden = hasHidden ? (await api.openHidden({ passphrase: HIDDEN_PASSPHRASE })).token : undefined;
  const listed = [];
  for (const state of ["all", "trashed"]) listed.push(...(await api.list({ hidden, state })).entries);
  const entries = [];
  for (const { id, trashed } of listed.sort((a, b) => (a.id < b.id ? -1 : 1))) {
    entries.push(await readEntry(api, { hidden, entry: id, trashed }));
  }
  return { entries, remotes, items: new Set(entries.flatMap(({ items }) => items)) };
}

/** Rows are opaque, but a request reads the one that it is after last. */
export async function findRows(api, { rowsRead }) {
  const lastRowOf = async (request) => {
    const before = rowsRead.length;
    return (await unlessRefused(request())) && rowsRead.slice(before).at(-1);
  };
  const entry = { entry: ENTRY };
  return {
    index: await lastRowOf(() => api.list({})),
    tree: rowsRead[0],
    entry: await lastRowOf(() => api.show(entry)),
    revision: await lastRowOf(() => api.history(entry)),
    attachment: await lastRowOf(() => api.attachment({ ...entry, name: ATTACHMENT })),
    ledger: await lastRowOf(() => api.remotes()),
  };
}
