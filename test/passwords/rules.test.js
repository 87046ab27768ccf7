import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_GENERATOR } from "../../src/passwords/generator-options.ts";
import { generateFor, meets, readRules } from "../../src/passwords/rules.ts";

const suggest = (sources, options) => generateFor(readRules(...[sources].flat()), { ...DEFAULT_GENERATOR, ...options });

test.each([
  ["", {}, /^\S{24}$/],
  ["minlength: 30", {}, /^\S{30}$/],
  ["MaxLength: 6; allowed: digit", {}, /^\d{6}$/],
  ["maxlength: 0; nonsense; required: what", {}, /^\S{24}$/],
  ["required: [;,]]; allowed: lower", {}, /^(?=.*[;,\]])[a-z;,\]]{24}$/],
  ["required: [~]; allowed: upper; maxlength: 8", { symbols: false }, /^(?=.*~)[A-Z~]{8}$/],
  ["allowed: [ab]; max-consecutive: 2; maxlength: 8", {}, /^(?!.*(aaa|bbb))[ab]{8}$/],
  ["maxlength: 12", { words: 6 }, /^\S{12}$/],
  [["required: lower; allowed: digit, upper", "maxlength: 9; allowed: lower, digit"], {}, /^[a-z\d]{9}$/],
])("a password for %j", async (rules, options, shape) => {
  for (let round = 0; round < 20; round++) expect(await suggest(rules, options)).toMatch(shape);
});

test("rules that nothing meets are an error", async () => {
  await expect(suggest("minlength: 9; maxlength: 8")).rejects.toThrow("no password meets");
});

test.skipIf(!process.env.COFFER_SAMPLES)(
  "every site in Apple's list gets a password (needs COFFER_SAMPLES)",
  async () => {
    const list = JSON.parse(readFileSync(join(process.env.COFFER_SAMPLES, "site-rules/password-rules.json"), "utf8"));
    for (const [site, { "password-rules": text }] of Object.entries(list)) {
      const password = await suggest(text);
      expect(meets(password, readRules(text)), site).toBe(true);
      expect(password.length, site).toBeLessThanOrEqual(Number(/maxlength: (\d+)/.exec(text)?.[1] ?? 128));
      if (/required: digit;/.test(text)) expect(password, site).toMatch(/\d/);
      if (/required: special;/.test(text)) expect(password, site).toMatch(/[^a-z\d]/i);
    }
  },
);
