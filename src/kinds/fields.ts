// An entry's fields as its kind knows them, whichever names they are stored under.
import { type FieldContent, type FieldType, findNamed, isConcealed } from "../vault/entry.ts";
import { lastValidDay, readExpiry } from "./expiry.ts";
import { KINDS, type Kind, type KindField, kindOf, mainField, nameKey } from "./kinds.ts";

interface Fielded<F extends FieldContent = FieldContent> {
  category?: string;
  fields: readonly F[];
}

/** A field of a kind that other products keep in pieces. */
interface Joined {
  kind: Kind;
  name: string;
  pieces: [label: string, spellings: string][];
  /** Undefined for pieces that make no whole, which then stay as they are. */
  join(pieces: string[]): string | undefined;
  split(whole: string): string[];
  /** The pieces are fields of the kind too, since the whole does not tell where each ends. */
  keepsPieces?: true;
}

const JOINED: Joined[] = [
  {
    kind: KINDS.card,
    name: "expiry",
    pieces: [
      ["expiry month", "expirymonth expmonth expirationmonth cardexpirationmonth expirymm"],
      ["expiry year", "expiryyear expyear expirationyear cardexpirationyear expiryyy"],
    ],
    join: ([month = "", year = ""]) =>
      readExpiry(`${month}/${year}`) ? `${month.padStart(2, "0")}/${year}` : undefined,
    split: (whole) => Object.values(readExpiry(whole) ?? {}).map(String),
  },
  {
    kind: KINDS.identity,
    name: "address",
    pieces: [1, 2, 3].map((line) => [`address ${line}`, `address${line} addressline${line}`]),
    join: (lines) => lines.join("\n").replace(/\n+$/, ""),
    split(whole) {
      const [first = "", second = "", ...rest] = whole.split("\n");
      return [first, second, rest.join("\n")];
    },
  },
  {
    kind: KINDS.identity,
    name: "full name",
    pieces: ["first name", "middle name", "last name"].map((name) => [name, nameKey(name)]),
    join: (names) => names.filter(Boolean).join(" "),
    split(whole) {
      const [first = "", ...rest] = whole.trim().split(/\s+/);
      return [first, rest.slice(0, -1).join(" "), rest.at(-1) ?? ""];
    },
    keepsPieces: true,
  },
];

/** Logins and notes have only the conventional names, so no other field of theirs is taken for one. */
export function spelledKind(category: string | undefined): Kind | undefined {
  const kind = kindOf(category);
  return kind === KINDS.login || kind === KINDS.note ? undefined : kind;
}

export function kindField(kind: Kind | undefined, name: string): KindField | undefined {
  const key = nameKey(name);
  return kind?.fields.find(({ spellings }) => spellings.includes(key));
}

function joinedField(kind: Kind | undefined, name: string | undefined): Joined | undefined {
  return JOINED.find((joined) => joined.kind === kind && joined.name === name);
}

/** The field that `name` is a piece of, and which piece. */
function pieceNamed(kind: Kind | undefined, name: string): { joined: Joined; index: number } | undefined {
  const key = nameKey(kindField(kind, name)?.name ?? name);
  return JOINED.filter((joined) => joined.kind === kind)
    .map((joined) => ({ joined, index: joined.pieces.findIndex(([, keys]) => keys.split(" ").includes(key)) }))
    .find(({ index }) => index >= 0);
}

/** The stored field that stands for each field of the kind, and for each piece of one. The best spelling wins. */
function storedFields<F extends FieldContent>(kind: Kind, fields: readonly F[]): Map<string, F> {
  const plain = fields.filter(({ type }) => type !== "binary" && type !== "html");
  const byKey = new Map(plain.map((field) => [nameKey(field.name), field] as const).reverse());
  const pieces = JOINED.flatMap((joined) => (joined.kind === kind && !joined.keepsPieces ? joined.pieces : []));
  const stored = new Map<string, F>();
  for (const { name, spellings } of [
    ...kind.fields,
    ...pieces.map(([name, keys]) => ({ name, spellings: keys.split(" ") })),
  ]) {
    const found = findNamed(plain, name) ?? spellings.map((key) => byKey.get(key)).find(Boolean);
    if (found) stored.set(name, found);
  }
  return stored;
}

/** A value stays concealed if its source concealed it. */
function typeFor(wanted: FieldType, sources: FieldContent[]): FieldType {
  const concealed = sources.find(({ type }) => isConcealed(type));
  if (concealed) return concealed.type;
  return wanted === "text" && sources.some(({ value }) => value.includes("\n")) ? "multiline" : wanted;
}

/** The fields under their kind's names and in its order, with pieces joined. The others follow as they are. */
export function fieldsInKind({ category, fields }: Fielded): FieldContent[] {
  const kind = spelledKind(category);
  if (!kind) return [...fields];
  const stored = storedFields(kind, fields);
  const others = new Set(fields);
  const known = kind.fields.flatMap(({ name, type }): FieldContent[] => {
    const whole = stored.get(name);
    if (whole) {
      others.delete(whole);
      return [{ name, type: typeFor(type, [whole]), value: whole.value }];
    }
    const joined = joinedField(kind, name);
    const pieces = joined?.pieces.map(([label]) => stored.get(label)) ?? [];
    const value = joined?.join(pieces.map((piece) => piece?.value ?? ""));
    if (!value) return [];
    const sources = pieces.filter((piece) => piece !== undefined);
    if (!joined?.keepsPieces) for (const piece of sources) others.delete(piece);
    return [{ name, type: typeFor(type, sources), value }];
  });
  return [...known, ...others];
}

/** The stored field that `name` means: by its own name, else by another spelling in the entry's kind. */
export function storedField<F extends FieldContent>({ category, fields }: Fielded<F>, name: string): F | undefined {
  const named = findNamed(fields, name);
  const kind = spelledKind(category);
  if (named || !kind) return named;
  const piece = pieceNamed(kind, name);
  return storedFields(kind, fields).get(kindField(kind, name)?.name ?? piece?.joined.pieces[piece.index]?.[0] ?? "");
}

/** As `storedField`, or else the value worked out from others: `expiry` from its month and year, or the reverse. */
export function fieldValue(entry: Fielded, name: string): FieldContent | undefined {
  const stored = storedField(entry, name);
  if (stored) return stored;
  const kind = spelledKind(entry.category);
  const fields = fieldsInKind(entry);
  const piece = pieceNamed(kind, name);
  if (!piece) return findNamed(fields, kindField(kind, name)?.name ?? name);
  // A name that was given in pieces has no others.
  if (isInPieces(entry, piece.joined.name)) return undefined;
  const whole = findNamed(fields, piece.joined.name);
  const value = whole && piece.joined.split(whole.value)[piece.index];
  return value ? { name, type: typeFor("text", [whole]), value } : undefined;
}

/** Whether the entry keeps pieces of the kind's field `name`. */
export function isInPieces(entry: Fielded, name: string): boolean {
  return joinedField(spelledKind(entry.category), name)?.pieces.some(([label]) => storedField(entry, label)) ?? false;
}

/** What `get` and `copy` take unless they are given a field: the password, else a card's number or the like. */
export function mainSecret<F extends FieldContent>(entry: Fielded<F>): F | undefined {
  return findNamed(entry.fields, "password") ?? storedField(entry, mainField(spelledKind(entry.category)));
}

/** What it takes to give `value` to the field that `name` means. A new field gets its kind's name and type. */
export function fieldEdits(entry: Fielded, name: string, value: string): (Partial<FieldContent> & { name: string })[] {
  const kind = spelledKind(entry.category);
  const [stored, known, piece] = [storedField(entry, name), kindField(kind, name), pieceNamed(kind, name)];
  const own = stored ? { name: stored.name, value } : { name: known?.name ?? name, type: known?.type, value };
  const whole = piece && storedField(entry, piece.joined.name);
  if (piece && whole) {
    const { pieces, join, keepsPieces } = piece.joined;
    const before = pieces.map(([label]) => fieldValue(entry, label)?.value ?? "");
    const after = join(before.map((old, index) => (index === piece.index ? value : old)));
    // A full name follows its pieces for as long as it agrees with them.
    const agrees = isInPieces(entry, piece.joined.name) && join(before) === whole.value;
    if (after && keepsPieces && agrees) return [own, { name: whole.name, value: after }];
    if (after && !keepsPieces && !stored) return [{ name: whole.name, value: after }];
  }
  const joined = stored ? undefined : joinedField(kind, known?.name);
  const values = joined && !joined.keepsPieces ? joined.split(value) : [];
  const pieces = joined?.pieces.map(([label]) => storedField(entry, label)) ?? [];
  // Where the entry keeps the pieces, they take the value, or it would have two that disagree.
  const fits = values.length > 0 && pieces.some(Boolean) && values.every((part, index) => !part || pieces[index]);
  return fits ? pieces.flatMap((one, index) => (one ? [{ name: one.name, value: values[index] }] : [])) : [own];
}

/** The name that the entry's kind has for one of its fields, else the field's own. */
export function nameInKind({ category, fields }: Fielded, field: FieldContent): string {
  const kind = spelledKind(category);
  const [name = field.name] = [...(kind ? storedFields(kind, fields) : [])].find(([, one]) => one === field) ?? [];
  return name;
}

/** When the entry runs out: its own expiry or a card's, whichever is earlier. */
export function expiryOf(entry: Fielded & { expires?: string }): string | undefined {
  const printed = kindOf(entry.category) === KINDS.card ? fieldValue(entry, "expiry")?.value : undefined;
  return [entry.expires, printed && lastValidDay(printed)].filter(Boolean).sort()[0];
}
