// Changes to bytes, text and values. None alters what it is given.

const ODD_NUMBERS = [
  ...[0, 1, -1, 2, 0.5, 127, 128, 255, 256, 65_535, 65_536, 1e6, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 32],
  ...[253_402_300_800_000, 8.64e15, 8.64e15 + 1, -8.64e15, 2 ** 53 - 1, 1 - 2 ** 53, 2 ** 53, 1e21, 1e308, -1e308],
];

const ODD_TEXTS = [
  ...[
    "",
    " ",
    "\0",
    "\n",
    "\r\n",
    "\t",
    "/",
    "//",
    "\\",
    '"',
    "'",
    ",",
    ";",
    ":",
    "=",
    "%",
    "%zz",
    "%00",
    "-1",
    "1e999",
  ],
  ...[
    "\ud800",
    "\udfff",
    "\ufeff",
    "\uffff",
    "\u202e",
    "İß",
    "e\u0301",
    "🔑",
    "\x1b[2J",
    "===",
    "AAAA",
    "true",
    "null",
  ],
  ...["__proto__", "constructor", "toString", "length", "0".repeat(32), "f".repeat(32), "9".repeat(400)],
  ...[
    "password",
    "totp",
    "binary",
    "field:",
    "tag:",
    "attachment:",
    "setting:",
    "order",
    "created",
    "expires",
    "title",
  ],
  ...["0000-00-00", "+275760-09-13T00:00:00Z", "-000001-01-01T00:00:00Z", "http://[", "(", "(.*)*\\0$", "{REF:P@I:"],
  ...["otpauth://totp/%?secret=A&digits=99&period=0", "otpauth://hotp/?secret=AAAAAAAA&counter=1e99", "{PASSWORD}"],
  ...[
    "<a>",
    "</",
    "<![CDATA[",
    "&#0;",
    "&e;",
    '<!DOCTYPE a [<!ENTITY e "e">]>',
    "&a [*a]",
    "*a",
    "!!binary ",
    "? ",
    "- ",
  ],
];

/** JSON that no value turns into. `toJson` puts it in place of these names. */
const UNWRITABLE = {
  $deep: "[".repeat(20_000) + "]".repeat(20_000),
  $deepObject: `${'{"a":'.repeat(3000)}0${"}".repeat(3000)}`,
  $infinite: "1e999",
};

const ODD_VALUES = [null, true, false, [], {}, [null], [[]], [{}], { toString: 0, valueOf: 0 }, { length: 1e9 }];

export function toJson(value) {
  return Buffer.from(withUnwritable(JSON.stringify(value) ?? ""));
}

export function withUnwritable(json) {
  return json.replace(/"(\$deep|\$deepObject|\$infinite)"/g, (_, name) => UNWRITABLE[name]);
}

/** Applies `change` once, and often a few times more. */
export function repeatedly(random, value, change) {
  const changed = change(random, value);
  // Finding the structure of a long run would cost the fuzzer more than reading it costs Coffer.
  const lengthOf = (item) => (typeof item?.length === "number" ? item.length : Number.NaN);
  const hasGrown = lengthOf(changed) > lengthOf(value) + 10_000;
  return !hasGrown && random.chance(0.4) ? repeatedly(random, changed, change) : changed;
}

export function mutateBytes(random, original) {
  const bytes = Buffer.from(original);
  const at = random.below(random.chance(0.3) ? Math.min(bytes.length, 256) : bytes.length);
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
  const length = 1 + random.below(random.pick([1, 4, 16, 512]));
  const noise = () => Buffer.from(Array.from({ length }, () => random.below(256)));
  const overwrite = (piece) => Buffer.concat([before, piece, after.subarray(piece.length)]);
  const integer = Buffer.alloc(4);
  integer[random.pick(["writeUInt32BE", "writeUInt32LE"])](random.pick(ODD_NUMBERS) >>> 0);
  return random.pick([
    () => overwrite(Buffer.of(after[0] ^ (1 << random.below(8)))),
    () => overwrite(Buffer.of(after[0] + random.pick([1, -1]))),
    () => overwrite(noise()),
    () => overwrite(integer),
    () => overwrite(Buffer.alloc(length, random.pick([0, 255]))),
    () => overwrite(bytes.subarray(random.below(bytes.length)).subarray(0, length)),
    () => Buffer.concat([before, noise(), after]),
    () => Buffer.concat([before, after.subarray(length)]),
    () => before,
  ])();
}

export function mutateText(random, text) {
  const at = random.below(text.length + 1);
  const [before, after] = [text.slice(0, at), text.slice(at)];
  const odd = random.pick(ODD_TEXTS);
  const piece = after.slice(0, 1 + random.below(20));
  return random.pick([
    () => odd,
    () => odd,
    () => before + odd + after,
    () => before + after.slice(piece.length),
    () => before,
    // Long runs bring out whatever takes quadratic time, or recurses.
    () =>
      before +
      random
        .pick([odd, piece])
        .slice(0, 20)
        .repeat(random.pick([3, 70, 1100, 20_000])) +
      after,
    () => text.replace(/\d+/, random.pick(ODD_NUMBERS)),
  ])();
}

const isContainer = (value) => Array.isArray(value) || value?.constructor === Object;

function* pathsIn(value, path = []) {
  yield path;
  if (isContainer(value) && path.length < 32) {
    for (const key of Object.keys(value)) yield* pathsIn(value[key], [...path, key]);
  }
}

function replaceAt(value, [key, ...rest], change) {
  if (key === undefined) return change(value);
  const changed = replaceAt(value[key], rest, change);
  return Array.isArray(value) ? value.with(key, changed) : { ...value, [key]: changed };
}

function mutateMembers(random, container, borrow) {
  const members = Object.entries(container);
  const at = random.below(members.length);
  const [key, value] = members[at] ?? ["", borrow()];
  const changed = random.pick([
    () => members.toSpliced(at, 1),
    () => members.toReversed(),
    () => [...members, [mutateText(random, key), value]],
    () => members.toSpliced(at, 1, [mutateText(random, key), value]),
    () => [...members, [mutateText(random, key), borrow()]],
  ])();
  return Array.isArray(container) ? changed.map(([, item]) => item) : Object.fromEntries(changed);
}

/** Changes one place in a tree of values, more often than not to something of the same type. */
export function mutateValue(random, root) {
  const places = [...pathsIn(root)];
  const all = places.map((path) => path.reduce((parent, key) => parent[key], root));
  const borrow = (fits = () => true) => random.pick(all.filter(fits));
  return replaceAt(root, random.pick(places), (value) => {
    if (random.chance(0.2)) return random.pick(random.pick([ODD_VALUES, ODD_VALUES, ODD_NUMBERS, ODD_TEXTS]));
    if (random.chance(0.05)) return random.pick(Object.keys(UNWRITABLE));
    if (random.chance(0.25)) return borrow((other) => typeof other === typeof value && other?.length === value?.length);
    if (typeof value === "string") return mutateText(random, value);
    if (typeof value === "number") return random.pick([value + 1, value - 1, ...ODD_NUMBERS]);
    if (value instanceof Uint8Array) return mutateBytes(random, value);
    return isContainer(value) ? mutateMembers(random, value, borrow) : !value;
  });
}

/** Undefined, too, for what an earlier change nested too deeply to be written out again. */
export function parseJson(bytes) {
  try {
    const json = Buffer.from(bytes).toString();
    return /(\[|\{"a":){200}/.test(json) ? undefined : JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** By its structure if it is JSON. */
export function mutateBody(random, bytes) {
  const value = parseJson(bytes);
  if (value === undefined || random.chance(0.05)) return mutateBytes(random, bytes);
  return toJson(repeatedly(random, value, mutateValue));
}
