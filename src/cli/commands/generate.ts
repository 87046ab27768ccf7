import { generatorOptions } from "../../host/config/config.ts";
import type { GeneratorOptions } from "../../passwords/generator-options.ts";
import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";
import { outsidePasswords } from "../entries/generating.ts";
import { JSON_OPTION } from "../options.ts";
import type { OptionValues } from "../parameters.ts";

const MOST_AT_ONCE = 10_000;

const SHAPE_OPTIONS = {
  length: { value: "N", short: "n", integer: true, help: "characters in the password (24)" },
  noLowercase: { help: "leave out small letters" },
  noUppercase: { help: "leave out capital letters" },
  noDigits: { help: "leave out digits" },
  noSymbols: { help: "leave out symbols" },
  noLookAlikes: { help: "leave out characters that are easily misread, such as l, 1 and I" },
  words: { value: "N", short: "w", integer: true, help: "make a passphrase of this many words instead" },
  separator: { value: "TEXT", help: "what stands between words (-)" },
  capitalize: { help: "start each word with a capital" },
  prefix: { value: "TEXT", help: "fixed text before it" },
  suffix: { value: "TEXT", help: "fixed text after it" },
} as const;

/** Only what the flags say, so that the config decides the rest. */
function fromFlags(flags: OptionValues<typeof SHAPE_OPTIONS>): Partial<GeneratorOptions> {
  const { noLowercase, noUppercase, noDigits, noSymbols, noLookAlikes, length, ...rest } = flags;
  const leftOut = {
    lowercase: noLowercase,
    uppercase: noUppercase,
    digits: noDigits,
    symbols: noSymbols,
    lookAlikes: noLookAlikes,
  };
  const forCharacters = {
    ...(length !== undefined && { length }),
    ...Object.fromEntries(Object.entries(leftOut).flatMap(([name, out]) => (out ? [[name, false]] : []))),
  };
  const wantsCharacters = Object.keys(forCharacters).length > 0;
  if (rest.words === 0) throw new CofferError("invalid", "--words must be at least 1");
  if (rest.words && wantsCharacters) {
    throw new CofferError("invalid", "--words makes a passphrase, so --length and the --no-… flags do not apply");
  }
  const given = Object.entries(rest).filter(([name]) => name in SHAPE_OPTIONS);
  return { ...(wantsCharacters && { words: 0 }), ...forCharacters, ...Object.fromEntries(given) };
}

export default command({
  summary: "Make a random password or a passphrase of words",
  description:
    "Prints it, and its entropy on stderr. A password has at least one character of every class that is not left out. " +
    'The config sets other defaults. Nothing is stored: for that, use "coffer set PATH --generate".',
  options: { ...SHAPE_OPTIONS, count: { value: "N", integer: true, help: "make several" }, ...JSON_OPTION },
  examples: [
    ["coffer generate", "24 letters, digits and symbols"],
    ["coffer generate --length 16 --no-symbols --no-look-alikes", "one that is easy to read out"],
    ['coffer generate --words 6 --separator " "', "a passphrase to remember"],
  ],
  async run(context, _, { count, json, ...flags }) {
    const { generate } = await import("../../passwords/generator.ts");
    const wanted = count ?? 1;
    if (wanted < 1 || wanted > MOST_AT_ONCE)
      throw new CofferError("invalid", `--count must be from 1 to ${MOST_AT_ONCE}`);
    const chosen = fromFlags(flags);
    const options = { ...generatorOptions(await context.config()), ...chosen };

    // An outside command knows nothing of the flags, and Coffer nothing of its entropy.
    const made: { password: string; bits: number | null }[] = [];
    let outside = Object.keys(chosen).length === 0;
    while (made.length < wanted) {
      const printed = outside ? await outsidePasswords(context) : [];
      outside = printed.length > 0;
      made.push(
        ...(outside
          ? printed.slice(0, wanted - made.length).map((password) => ({ password, bits: null }))
          : [await generate(options)]),
      );
    }

    if (json) return context.out.json(count === undefined ? made[0] : made);
    context.out.line(made.map(({ password }) => password).join("\n"));
    const bits = made[0]?.bits ?? undefined;
    context.out.note(
      bits === undefined
        ? "From generator.command; entropy unknown."
        : `Entropy: ${(Math.floor(bits * 10) / 10).toFixed(1)} bits`,
      "dim",
    );
  },
});
