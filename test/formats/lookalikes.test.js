// Files that resemble another kind of file. Each must be read as what it is, or refused with the cause.
import { expect, test } from "vitest";
import { readImport } from "../../src/formats/import.ts";
import { read, refusal, values } from "./support.js";

const SITE = "https://mail.example.org/";
const SECRET = "JBSWY3DPEHPK3PXP";
const passwords = ({ entries }) => entries.map((entry) => values(entry).password);

test.for([
  ["years in the header", "Title,Username,Password,2023,2024\nMail,ann,pw,x,y", ["pw"]],
  ["a password like an address", "Site,Login,Password,Notes\nBank,ann,blue.sky,Ref#12345a", ["blue.sky"]],
  ["a password like an email", "Site,Login,Password,Old password\nBank,ann,p@ss.word,Abc-123-x", ["p@ss.word"]],
  ["a rare entity's name", `url,username,password,extra,name,grouping\n${SITE},ann,x9&mu;Q2,,Mail,`, ["x9&mu;Q2"]],
  ["tar's signature in a word", `name,notes,password\n${"Mail,".padEnd(235, "x")},Mustard`, ["Mustard"]],
  ["a folder of one's own named Trash", "folder,title,password\nTrash,City bins,pw", ["pw"]],
  ["padding in two columns", "name,password\nMail, one\nShop, two", ["one", "two"]],
  ["Passbolt's braces", "Title,Username,URL,Password,Notes,Group\nMail,ann,,x{USERNAME},,", ["x{USERNAME}"]],
  ["Enpass's one row of plain words", "Router,Username,user,*Password,password", ["password"]],
  [
    "Keeper's user names with digits",
    `,Mail,Ann1977,hunter,${SITE},,\n,Shop,Bo2024x,sunshine,${SITE},,`,
    ["hunter", "sunshine"],
  ],
  ["a Basque header", "Izena,Erabiltzailea,Pasahitza\nPosta,ann,pw", ["pw"]],
])("%s", async ([, text, wanted]) => {
  expect(passwords(await read(text))).toEqual(wanted);
});

const OLD_HEADER = "Title,Field,Value,Field,Value,.........,Note";

test.for([
  ["a column put in", `${OLD_HEADER}\nMail,x,Username,ann,Password,pw-Abc-1,URL,${SITE}`],
  ["a first column put in", `Id,${OLD_HEADER}\n1,Mail,Username,ann,Password,pw-Abc-1,URL,${SITE}`],
  ["its columns reversed", "pw-Abc-1,*Password,ann,Username,Mail\npw-Abc-2,*Password,bo,Username,Shop"],
])("Enpass's CSV with %s is refused", async ([, text]) => {
  expect((await refusal(text)).message).toMatch(/line \d does not have its cells in Enpass's order/);
});

test.for([
  ["Keeper's", `Mail,ann@example.org,pw-Abc-1,pw-Old-0,${SITE},note`],
  ["Dashlane's", `Mail,${SITE},pw-Abc-1,ann,\nShop,${SITE},pw-Abc-2,bo,`],
])("a list without a header is not taken for %s when its passwords stand third", async ([, text]) => {
  expect((await refusal(text)).message).toMatch(/no header/);
});

test("of two columns for the title, the filled one counts", async () => {
  const { entries } = await read(`URL,User,Password,Login Title,Site Title\n${SITE},ann,pw,,My mail`);
  expect(entries[0].title).toBe("My mail");
});

test("Ente's mark of the trash may be the first parameter", async () => {
  const link = (trashed) =>
    `otpauth://totp/Mail:${trashed}?codeDisplay=%7B%22trashed%22%3A${trashed}%7D&secret=${SECRET}`;
  const { entries } = await read(`${link(true)}\n${link(false)}`);
  expect(entries.map((entry) => values(entry).totp)).toEqual([`otpauth://totp/Mail:false?secret=${SECRET}`]);
});

test("1PIF's only password box is the password, though nothing marks it", async () => {
  const secureContents = { fields: [{ name: "pw", type: "P", value: "plum" }] };
  expect(passwords(await read({ uuid: "1", typeName: "webforms.WebForm", secureContents }))).toEqual(["plum"]);
});

test("2FAS is known without its version, and Enpass without its ids", async () => {
  expect((await read({ items: [{ title: "Mail", category: "login", trashed: 0 }] })).format).toBe("enpass-json");
  expect((await read({ services: [{ name: "Mail", secret: SECRET, otp: {} }] })).format).toBe("2fas");
});

test("the columns of a folder of tables are those of its logins, and can be changed", async () => {
  const files = {
    "securenotes.csv": "title,note\nKey,Under the pot",
    "credentials.csv": "username,username2,title,password\nann,other,Mail,pw",
  };
  const folder = { name: "export", paths: Object.keys(files), read: (path) => Buffer.from(files[path]) };
  const { columns, entries } = await readImport(folder, { columns: { password: "2", skip: "4" } });
  expect(columns[1]).toMatchObject({ name: "username2", becomes: "password", chosen: true });
  expect(entries.map(values)).toMatchObject([{ notes: "Under the pot" }, { username: "ann", password: "other" }]);
});
