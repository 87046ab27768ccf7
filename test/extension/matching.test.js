// What the key holder matches and releases, in this process.
import { beforeAll, describe, expect, test, vi } from "vitest";
import { checkRequest } from "../../src/api/check-request.ts";
import { Collection } from "../../src/vault/entries/collection.ts";
import { IndexItem } from "../../src/vault/entries/index-item.ts";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device } from "../support/memory-vault.js";
import { draftOf } from "./support.js";

useCheapKeys();

async function deviceWith(entries) {
  const device = await Device.create();
  const operations = entries.map((entry) => ({ op: "create", entry: draftOf(entry) }));
  const made = await device.api.change({ label: "set", operations });
  return Object.assign(device, { ids: Object.fromEntries(made.map(({ title, id }) => [title, id])) });
}

const login = (title, url, more) => ({ title, url, username: "ada", password: `${title} secret`, ...more });

describe("an address fits a page", () => {
  // biome-ignore format: one case to a line
  const CASES = [
    ["bank.example", "", "https://bank.example/login", "host"],
    [" HTTPS://Bank.Example:443/a?b ", "", "https://bank.example/", "host"],
    ["bücher.example", "", "https://xn--bcher-kva.example/", "host"],
    ["bank.example:8443", "", "https://bank.example:8443/", "host"],
    ["http://192.168.1.1", "", "http://192.168.1.1/", "host"],
    ["http://bank.example", "", "https://bank.example/", "host"],
    ["bank.example", "", "http://bank.example/", "host insecure"],
    ["https://bank.example", "", "http://bank.example:443/", "site insecure"],
    ["bank.example", "", "https://bank.example:8443/", "site"],
    ["bank.example", "", "https://login.bank.example/", "site"],
    ["www.bank.co.uk", "", "https://id.bank.co.uk/", "site"],
    ["bank.co.uk", "", "https://other.co.uk/", undefined],
    ["ada.github.io", "", "https://eve.github.io/", undefined],
    ["https://ada.github.io./", "", "https://eve.github.io./", undefined],
    ["http://192.168.1.1", "", "http://10.0.1.1/", undefined],
    ["bank.example", "", "https://bank.example.evil.test/", undefined],
    ["bank.example", "", "https://evilbank.example/", undefined],
    ["bank.example", "", "https://bank.example@evil.test/bank.example", undefined],
    ["android://key@bank.example/", "", "https://bank.example/", undefined],
    ["bank.example", "never", "https://bank.example/", undefined],
    ["bank.example", "host", "https://login.bank.example/", undefined],
    ["bank.example", "domain", "https://login.bank.example/", "site"],
    ["bank.example", "exact", "https://bank.example/login", "host"],
    ["bank.example", "exact", "https://login.bank.example/", undefined],
    ["https://bank.example/login", "exact", "https://bank.example/login#top", "host"],
    ["https://bank.example/login", "exact", "https://bank.example/login2", undefined],
    ["https://bank.example/staff/", "prefix", "https://bank.example/staff/in", "host"],
    ["https://bank.example/staff/", "prefix", "https://bank.example/", undefined],
    ["https://bank.example", "prefix", "https://bank.example.evil.test/", undefined],
    ["https://*.corp.example/*", "wildcard", "https://wiki.corp.example/a", "pattern"],
    ["https://*.corp.example/*", "wildcard", "https://evil.test/.corp.example/", undefined],
    ["^https://(a|b)\\.corp\\.example/", "regex", "https://b.corp.example/in", "pattern"],
    ["corp\\.example", "regex", "https://evil.test/?corp.example", undefined],
    ["corp\\.example", "regex", "https://corp.example.evil.test/", undefined],
    ["https?://(www\\.)?corp\\.example/", "regex", "https://corp.example/in", "pattern"],
    ["https://corp.example/in?id=*", "wildcard", "https://corp.example/in?id=7", "pattern"],
    ["(*", "regex", "https://corp.example/", undefined],
  ];
  let device;
  beforeAll(async () => {
    device = await deviceWith(
      CASES.map(([url, rule], index) => login(`case ${index}`, url, rule && { "url match": rule })),
    );
  });

  test.each(CASES.map((row, index) => [...row, index]))(
    "%s (%s) at %s: %s",
    async (_url, _rule, url, expected, index) => {
      const found = (await device.api.logins({ frame: { url } })).find(({ title }) => title === `case ${index}`);
      expect(found && [found.fit.closeness, ...found.warnings].join(" ")).toBe(expected);
      if (found) expect(found.isDirect).toBe(expected === "host");
    },
  );
});

test("a passkey's site, the archive, the trash and other kinds fill no password, and the last used comes first", async () => {
  const { api, ids } = await deviceWith([
    login("A", "bank.example"),
    login("B", "other.example", { "url 2": "bank.example" }),
    login("Sibling", "www.bank.example"),
    login("Passkey", "other.example", { "passkey site": "bank.example" }),
    login("Archived", "bank.example", { archived: true }),
    login("Trashed", "bank.example"),
    login("Token", "bank.example", { category: "API key" }),
    login("Not here", "www.bank.example", { "url 2": "bank.example", "url 2 match": "never" }),
  ]);
  await api.change({ label: "rm", operations: [{ op: "trash", id: ids.Trashed }] });
  const logins = () => api.logins({ frame: { url: "https://bank.example/" } });
  expect((await logins()).map(({ title }) => title)).toEqual(["A", "B", "Sibling"]);
  await api.noteUse({ entry: ids.B });
  expect((await logins()).map(({ title }) => title)).toEqual(["B", "A", "Sibling"]);
  expect(JSON.stringify(await logins())).not.toContain("secret");
  expect(await api.history({ entry: ids.B })).toHaveLength(1);
});

test("values are released only with the consent that the frame calls for, and only for the fields that it has", async () => {
  const { api, ids } = await deviceWith([
    login("Bank", "bank.example", { totp: "otpauth://hotp/x?secret=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ&counter=0" }),
    { title: "Visa", category: "Card", number: "4111 1111 1111 1111", expiry: "3/31", PIN: "1234" },
  ]);
  const release = (frame, consent, more) =>
    api.release({ frame, consent, entry: ids.Bank, roles: ["password"], ...more });
  const url = "https://bank.example/";
  const weakest = async (frame, more) => {
    for (const consent of ["shortcut", "chosen", "confirmed"]) {
      if (await release(frame, consent, more).catch(() => false)) return consent;
    }
  };
  expect(await release({ url, ancestors: ["https://bank.example"] }, "shortcut")).toEqual({ password: "Bank secret" });
  expect(await weakest({ url: "https://login.bank.example/" })).toBe("chosen");
  expect(await weakest({ url, ancestors: ["https://www.bank.example"] })).toBe("chosen");
  expect(await weakest({ url: "https://partner.example/", shared: ["bank.example"] })).toBe("chosen");
  for (const [frame, warning] of [
    [{ url: "http://bank.example/" }, "insecure"],
    [{ url: "https://evil.test/" }, "other-site"],
    [{ url, isSandboxed: true }, "sandboxed"],
    [{ url, ancestors: ["https://evil.test"] }, "foreign-frame"],
    [{ url, ancestors: ["http://bank.example"] }, "foreign-frame"],
    [{ url, ancestors: ["null", "https://bank.example"] }, "foreign-frame"],
    [{ url, ancestors: ["https://evil.test", "https://bank.example"] }, "foreign-frame"],
  ]) {
    expect(await weakest(frame), warning).toBeUndefined();
    expect(await weakest(frame, { accepted: [warning] })).toBe("confirmed");
  }
  // The first two codes of RFC 4226.
  for (const code of ["755224", "287082"])
    expect(await release({ url }, "shortcut", { roles: ["code"] })).toEqual({ code });

  const card = { entry: ids.Visa, roles: ["card-number", "card-expiry", "password", "PIN"] };
  expect(await weakest({ url }, card)).toBe("confirmed");
  expect(await release({ url }, "confirmed", card)).toEqual({
    "card-number": "4111111111111111",
    "card-expiry": "03/2031",
  });
  expect((await checkRequest("release", { frame: { url }, consent: "chosen", ...card })).exposes).toBe("reveal");
});

test("a match reads as much of a large vault as of a small one, and sees an edit", async () => {
  const work = [];
  for (const size of [100, 2000]) {
    const device = await deviceWith(Array.from({ length: size }, (_, n) => login(`n${n}`, `n${n}.corp.example`)));
    const logins = (host) => device.api.logins({ frame: { url: `https://${host}/` } });
    await logins("first.example");
    const spies = [vi.spyOn(Collection.prototype, "open"), vi.spyOn(IndexItem.prototype, "urls", "get")];
    expect((await logins("n7.corp.example"))[0].title).toBe("n7");
    work.push(spies.map((spy) => spy.mock.calls.length));
    await device.set("n7", "moved.example", { field: "url" });
    expect(await logins("moved.example")).toHaveLength(1);
    expect(spies[1].mock.calls.length).toBeLessThan(400);
    vi.restoreAllMocks();
  }
  expect(Math.abs(work[1][0] - work[0][0])).toBeLessThanOrEqual(1);
  expect(work[1][1]).toBe(0);
});

describe("saving", () => {
  const frame = { url: "https://bank.example/login?token=abc" };
  const accounts = () =>
    deviceWith([
      login("Ada", "bank.example"),
      login("Bob", "bank.example", { username: "bob" }),
      login("Forum", "forum.bank.example", { username: "cy" }),
      login("Shop", "shop.example"),
    ]);

  test("an update is proposed only for the account that is meant", async () => {
    const { api, ids } = await accounts();
    const offer = async (sent) => {
      const terms = await api.saveOffer({ frame, ...sent });
      return terms && [terms.accounts.map(({ title }) => title).join(), terms.certain];
    };
    expect(await offer({ username: "ADA", password: "Ada secret" })).toBeUndefined();
    expect(await offer({ username: "ada", password: "new" })).toEqual(["Ada", ids.Ada]);
    expect(await offer({ username: "dee", password: "Ada secret" })).toEqual(["", undefined]);
    expect(await offer({ username: "cy", password: "new" })).toEqual(["Forum", undefined]);
    expect(await offer({ password: "Bob secret", newPassword: "new" })).toEqual(["Ada,Bob,Forum", ids.Bob]);
    expect(await offer({ newPassword: "new" })).toEqual(["Ada,Bob,Forum", undefined]);
    for (const entry of [ids.Bob, ids.Shop]) {
      await expect(api.keepLogin({ frame, entry, username: "ada", password: "x" })).rejects.toThrow(
        "another site or account",
      );
    }
    await api.neverSave({ frame: { url: "https://www.bank.example/" }, never: true });
    expect(await offer({ username: "dee", password: "new" })).toBeUndefined();
  });

  test("a suggestion is an entry of its own until it is confirmed", async () => {
    const device = await accounts();
    const { api, ids } = device;
    const first = await api.keepSuggestion({ frame, username: "ada", password: "one" });
    expect(await api.keepSuggestion({ frame, username: "ada", password: "two", replaces: first.id })).toEqual(first);
    const stray = await api.keepSuggestion({ frame, username: "ada", password: "three", replaces: ids.Ada });
    expect(await device.get(ids.Ada)).toBe("Ada secret");

    await api.keepLogin({ frame, entry: ids.Ada, username: "ada", password: "two" });
    expect(await device.get(ids.Ada)).toBe("two");
    expect(await api.find({ entry: first.id, trashed: true })).toHaveLength(1);
    await api.keepLogin({ frame, username: "dee", password: "three" });
    expect(await api.find({ entry: stray.id })).toMatchObject([
      { title: "bank.example", username: "dee", tags: [], urls: ["https://bank.example"] },
    ]);
  });
});
