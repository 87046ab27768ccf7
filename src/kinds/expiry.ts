// A card's expiry, which people and products write in many ways.
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

const SHAPES = [
  /^(?<month>\d\d?)\D+(?<year>\d\d|\d{4})$/,
  /^(?<year>\d{4})\D+(?<month>\d\d?)(\D\d\d?(T.*)?)?$/i,
  /^(?<year>20\d\d)(?<month>\d\d)$/,
  /^(?<month>\d\d)(?<year>\d\d|20\d\d)$/,
  /^(?<month>[a-z]{3})[a-z]*\W*(?<year>\d\d|\d{4})$/i,
];

/** Reads `01/27`, `1/2027`, `2027-01`, `202701`, `0127` and `January,2027`. */
export function readExpiry(text: string): { month: number; year: number } | undefined {
  const found = SHAPES.map((shape) => shape.exec(text.trim().slice(0, 40))?.groups).find(Boolean);
  if (!found?.month || !found.year) return undefined;
  const month = MONTHS.indexOf(found.month.toLowerCase()) + 1 || Number(found.month);
  const year = Number(found.year) + (found.year.length === 2 ? 2000 : 0);
  return month >= 1 && month <= 12 && year >= 1900 ? { month, year } : undefined;
}

/** The last day on which a card with this expiry is valid, as `YYYY-MM-DD`. */
export function lastValidDay(text: string): string | undefined {
  const expiry = readExpiry(text);
  return expiry && new Date(Date.UTC(expiry.year, expiry.month, 0)).toISOString().slice(0, 10);
}

export function hasExpired(expires: string, now: number): boolean {
  // A date without a time lasts through its day.
  return Date.parse(expires) + (expires.includes("T") ? 0 : 86_400_000) <= now;
}
