import { expect, test } from "vitest";
import { scratchVault } from "../support/home.js";
import { Device } from "../support/memory-vault.js";
import { read } from "./support.js";

const SECRETS = ["JBSWY3DPEHPK3PXP", "KRSXG5CTMVRXEZLU", "MFRGGZDFMZTWQ2LK"];
const link = (label, number = 0, more = "") =>
  `otpauth://totp/${encodeURIComponent(label)}?secret=${SECRETS[number]}${more}`;

function login(title, username, url, more = []) {
  const fields = [
    { name: "username", type: "text", value: username },
    { name: "password", type: "password", value: "pw" },
    { name: "url", type: "url", value: url },
  ];
  return { title, fields: [...fields, ...more].filter(({ value }) => value) };
}

const empty = Device.create();

async function vaultOf(entries) {
  const device = await (await empty).copy();
  await device.api.change({ label: "set", operations: entries.map((entry) => ({ op: "create", entry })) });
  return device;
}

const withCode = [{ name: "totp", type: "totp", value: SECRETS[2] }];

test.for([
  ["the same title and user", "Forge:ada", [login("forge", "Ada", "")], "certain: forge"],
  ["the domain's owner", "Forge:ada", [login("Code", "ada", "https://id.forge.co.uk/in")], "certain: Code"],
  ["a domain as the issuer", "forge.example:ada", [login("Code", "ada", "www.forge.example")], "certain: Code"],
  [
    "one user of several",
    "Forge:bo",
    [login("A", "ada", "forge.example"), login("B", "bo", "forge.example")],
    "certain: B",
  ],
  ["another user name", "Forge:ada", [login("Forge", "ada@mail.example", "")], "unsure: Forge"],
  ["no user name", "Forge:", [login("Forge", "", "")], "unsure: Forge"],
  ["the name below another's domain", "Forge:ada", [login("X", "ada", "https://forge.other.example")], "unsure: X"],
  ["the same name with another ending", "forge.example:ada", [login("X", "ada", "https://forge.test")], "unsure: X"],
  [
    "two logins that fit",
    "Forge:ada",
    [login("A", "ada", "forge.example"), login("B", "ada", "forge.test")],
    "unsure: A,B",
  ],
  [
    "two that fit, one with a code",
    "Forge:ada",
    [login("A", "ada", "forge.example", withCode), login("B", "ada", "forge.test")],
    "unsure: B",
  ],
  ["the user at another site", "Forge:ada", [login("Forgery", "ada", "https://forgery.example")], undefined],
  ["a login with another code", "Forge:ada", [login("Forge", "ada", "", withCode)], undefined],
  ["a card", "Forge:ada", [{ ...login("Forge", "ada", ""), category: "Card" }], undefined],
])("the offer for %s", async ([, label, entries, wanted]) => {
  const { api } = await vaultOf(entries);
  const { codes, added } = await api.importEntries({ source: await read(link(label)), dryRun: true });
  const offers = codes?.map(
    ({ certain, logins }) => `${certain ? "certain" : "unsure"}: ${logins.map(({ path }) => path)}`,
  );
  expect([added, offers]).toEqual([1, wanted && [wanted]]);
});

test("a code that its login has is not added again, unless its settings differ", async () => {
  const { api } = await vaultOf([login("Forge", "ada", "", withCode)]);
  const outcome = async (more) => api.importEntries({ source: await read(link("Forge:ada", 2, more)), dryRun: true });
  expect(await outcome("&digits=6")).toMatchObject({ added: 0, unchanged: 1 });
  expect(await outcome("&digits=8")).toMatchObject({ added: 1, unchanged: 0 });
});

test("two codes for one login are both unsure, and it takes only one", async () => {
  const device = await vaultOf([login("Forge", "ada", ""), login("Shop", "ada", "")]);
  const source = await read(`${link("Forge:ada")}\n${link("Forge:ada", 1)}`);
  const { codes } = await device.api.importEntries({ source, dryRun: true });
  expect(codes.map(({ certain }) => certain)).toEqual([false, false]);
  const both = codes.map(({ code, logins }) => ({ code, login: logins[0].id }));
  const elsewhere = [{ code: 0, login: (await device.api.show({ entry: "Shop" })).id }];
  for (const joinCodes of [both, elsewhere]) {
    await expect(device.api.importEntries({ source, joinCodes })).rejects.toThrow(/cannot join/);
  }
  expect(await device.paths()).toEqual(["Forge", "Shop"]);
});

test("a script joins only on request and only what is certain, a terminal asks, and one undo takes it back", async () => {
  const home = await scratchVault();
  const entries = [login("Forge", "ada", ""), login("Shop", "ada@mail.example", "")];
  await home.ok(["import", "-"], { input: JSON.stringify({ format: "coffer", version: 1, entries }) });
  const note = `&codeDisplay=${encodeURIComponent('{"note":"spare codes"}')}`;
  const file = home.write("codes.txt", `${link("Forge:ada", 0, note)}\n${link("Shop:ada", 1)}\n`);
  const stored = async () =>
    JSON.parse(await home.ok(["export", "--format", "json", "--yes"]))
      .entries.map(({ fields }) => fields.map(({ name }) => name).join())
      .sort();
  const before = await stored();

  const { stderr } = await home.run(["import", file, "--dry-run"]);
  expect(stderr).toMatch(/Would import 2 entries.*--join-codes.*Forge \(ada\) -> Forge \(ada\)/s);
  expect(await home.json(["import", file, "--join-codes"])).toMatchObject({ added: 1, joined: ["Forge"] });
  expect(await stored()).toEqual(["username,password", "username,password,totp,totp notes", "username,totp"]);
  expect(await home.json(["import", file])).toMatchObject({ added: 0, unchanged: 2 });
  await home.ok(["undo"]);
  expect(await stored()).toEqual(before);

  const dialogue = [
    ["Add each code to its login?", "n"],
    ["Add the code of Shop (ada) to Shop (ada@mail.example)?", "y"],
  ];
  expect((await home.converse(["import", file], dialogue)).text).toContain("Added a code to 1 login");
  expect(await home.ok(["get", "Shop", "--field", "totp"])).toContain(SECRETS[1]);
  expect(await stored()).toEqual(["username,password", "username,password,totp", "username,totp,notes"]);
});

test("codes that were imported first are offered to the logins that come later", async () => {
  const { api } = await vaultOf([]);
  await api.importEntries({ source: await read(`${link("Forge:ada")}\n${link("Shop:ada", 1)}`) });
  const source = await read("name,url,username,password\nCode,https://forge.example,ada,pw\nMail,,ada,pw\n");
  const { codes } = await api.importEntries({ source, dryRun: true });
  expect(codes).toMatchObject([{ title: "Forge", certain: true, logins: [{ path: "Code" }] }]);

  const joinCodes = [{ code: codes[0].code, login: codes[0].logins[0].id }];
  expect(await api.importEntries({ source, joinCodes })).toMatchObject({ added: 2, joined: ["Code"] });
  const { entries } = JSON.parse(Buffer.from((await api.export({ format: "json" })).bytes));
  const withSecret = entries.filter((entry) => JSON.stringify(entry).includes(SECRETS[0]));
  expect(withSecret.map(({ title }) => title).sort()).toEqual(["Code", "Forge"]);
  expect((await api.importEntries({ source, dryRun: true })).codes).toBeUndefined();
});
