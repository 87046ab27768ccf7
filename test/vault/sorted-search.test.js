import { expect, test } from "vitest";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device } from "../support/memory-vault.js";

useCheapKeys();

const WORDS = ["bank", "Bänk", "mail", "my mail", "a", "ban", "Ørsted", "x/y"];

test("a search gives the same answer whether or not the items have been sorted and laid out before", async () => {
  const device = await Device.create();
  const word = (number) => WORDS[number % WORDS.length];
  const operations = Array.from({ length: 70 }, (_, number) => ({
    op: "create",
    entry: {
      folder: number % 3 ? word(number >> 1) : "",
      title: `${word(number)} ${word(number >> 3)}`,
      archived: number % 7 === 0,
      favourite: number % 2 === 0,
      fields: [{ name: "notes", type: "multiline", value: word(number + 3) }],
    },
  }));
  const made = await device.api.change({ label: "add", operations });
  await device.api.change({ label: "rm", operations: made.slice(5, 15).map(({ id }) => ({ op: "trash", id })) });

  const kinds = [
    {},
    { titlesFirst: true },
    { titlesFirst: true, reverse: true, state: "all" },
    { titlesFirst: true, favourite: true, folder: "mail" },
    { state: "archived", matchCase: true },
    { state: "trashed", within: ["notes"] },
    { regex: true, titlesFirst: true },
  ];
  let found = 0;
  for (const text of ["", " ", "ban", "MAIL ban", "a", "orsted a", "k\nb", "none"]) {
    for (const kind of kinds) {
      const query = { ...kind, text, sort: "title" };
      device.vault.forgetCaches();
      const cold = await device.api.list(query);
      expect(await device.api.list(query), `again: ${JSON.stringify(query)}`).toEqual(cold);
      await device.api.list({ sort: "title" });
      expect(await device.api.list(query), JSON.stringify(query)).toEqual(cold);
      found += cold.total;
    }
  }
  expect(found).toBeGreaterThan(500);
});

test("what earlier keys found changes no answer, on any page", async () => {
  const device = await Device.create();
  // A word may first appear far into a text, and a later start of it may be the one that goes on.
  const titles = ["ab", "aab", "a abc", "xab ac abc", "b", "abcabd", `${"y".repeat(250)}ab`];
  const operations = titles.flatMap((title) =>
    ["", "ab abd", "z a ab abd"].map((value, number) => ({
      op: "create",
      entry: { title, folder: number ? "" : "ac", fields: [{ name: "username", value }] },
    })),
  );
  const url = (number, value) => ({ name: `url ${number}`, type: "url", value });
  const padding = Array.from({ length: 33 }, (_, number) => url(number, "z".repeat(2000)));
  operations.push({ op: "create", entry: { title: "far", fields: [...padding, url(33, "a ab abd")] } });
  await device.api.change({ label: "add", operations });
  const cold = await device.copy();
  await device.api.list({ sort: "title" });

  const typing = (text) => Array.from(text, (_, last) => text.slice(0, last + 1));
  // The long word pushes all others out of what is remembered.
  const texts = ["abd", "abc ac", "y".repeat(40), "ab b"].flatMap((text) => [
    ...typing(text),
    ...typing(text).reverse(),
  ]);
  for (const [turn, text] of texts.entries()) {
    const query = { text, sort: "title", titlesFirst: true, reverse: turn % 3 === 0 };
    cold.vault.forgetCaches();
    const { total, entries } = await cold.api.list(query);
    expect(total, text).toBeGreaterThan(0);
    for (const [offset, limit] of [
      [0, 99],
      [0, 0],
      [2, 5],
      [total, 1],
    ]) {
      const page = await device.api.list({ ...query, offset, limit });
      expect(page, text).toEqual({ total, entries: entries.slice(offset, offset + limit) });
    }
  }
});

test("a search that is repeated sees every change since", async () => {
  const device = await Device.create();
  async function found(scope) {
    const query = { ...scope, sort: "title", titlesFirst: true };
    for (const text of ["", "b", "ba"]) await device.api.list({ ...query, text });
    return device.paths({ ...query, text: "ban" });
  }
  await device.set("Bank", "1");
  await device.set("Mail", "2");
  expect(await found()).toEqual(["Bank"]);

  await device.set("Mail", "urban", { field: "username" });
  expect(await found()).toEqual(["Bank", "Mail"]);
  await device.apply("trash", "Bank");
  expect(await found()).toEqual(["Mail"]);

  const other = await device.copy();
  await other.set("Band", "3");
  await device.mergeFrom(other);
  expect(await found()).toEqual(["Band", "Mail"]);

  const passphrase = "a door behind the shelf";
  await device.api.hide({ path: "Band", passphrase, allowWeak: true });
  expect(await found()).toEqual(["Mail"]);
  const { token } = await device.api.openHidden({ passphrase });
  expect(await found({ hidden: token })).toEqual(["Band", "Mail"]);
  expect(await found()).toEqual(["Mail"]);
});
