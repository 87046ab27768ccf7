import { describe, expect, test } from "vitest";
import { read, refusal, types, values } from "./support.js";

const ROWS = [
  ["name", "url", "username", "password", "note"],
  ["Café", "https://cafe.example", "zoë", "007", ""],
  ["Bank", "https://bank.example", "ann", ' a,b;"c"\t€ ', "two\nlines"],
  ["Sheet", "", "", "=A1", ""],
  ["Sheet", "", "", "1e5", ""],
  ["Sheet", "", "", "1e5", ""],
];

function csv(rows, separator = ",", end = "\n") {
  const quote = (cell) => (/[",;\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((row) => row.map(quote).join(separator) + end).join("");
}

const CLEAN = csv(ROWS);
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));

describe("files as people save them", () => {
  test("values stay exactly as they are, and repeated rows are kept", async () => {
    const { format, entries, warnings, skipped } = await read(CLEAN);
    expect({ format, warnings, skipped }).toEqual({ format: "chrome-csv", warnings: [], skipped: [] });
    expect(entries.map((entry) => values(entry).password)).toEqual(ROWS.slice(1).map((row) => row[3]));
    expect(values(entries[1]).notes).toBe("two\nlines");
  });

  test.for(
    Object.entries({
      "a byte-order mark": `\ufeff${CLEAN}`,
      "UTF-16": Buffer.from(`\ufeff${csv(ROWS, "\t", "\r\n")}`, "utf16le"),
      "UTF-16 without a mark": Buffer.from(CLEAN, "utf16le"),
      "big-endian UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
      "windows-1252": bytes(CLEAN.replace("€", "\x80")),
      CR: csv(ROWS, ",", "\r"),
      "CR CR LF": csv(ROWS, ",", "\r\r\n"),
      "no final newline": CLEAN.trimEnd(),
      semicolons: csv(ROWS, ";"),
      "a sep= line": `sep=:\n${CLEAN.replaceAll("://", "~~")
        .replace(/,(?!b;)/g, ":")
        .replace(/https~~(\w+\.example)/g, '"https://$1"')}`,
      "another spelling of the header": csv([[" Name", "URL ", "User Name", "PASSWORD", "Note"], ...ROWS.slice(1)]),
      "empty rows": csv([[""], ROWS[0], ["  "], ...ROWS.slice(1), ["", "", ""]]),
      "a title above the header": csv([["My passwords, 2025"], [""], ...ROWS]),
      "short rows": CLEAN.replaceAll(",\n", "\n"),
      "an empty last column": csv(ROWS.map((row) => [...row, ""])),
      "reversed columns": csv(ROWS.map((row) => row.toReversed())),
      "a second header further down": csv([...ROWS.slice(0, 3), ROWS[0], ...ROWS.slice(3)]),
      "each row inside quotes": csv(CLEAN.split(/\n(?!lines)/).map((line) => [line])),
    }),
  )("%s", async ([, content]) => {
    expect((await read(content)).entries).toEqual((await read(CLEAN)).entries);
  });

  test("a space after each comma", async () => {
    const { entries } = await read(csv(ROWS, ", "));
    expect(entries.map(({ history, ...entry }) => entry)).toEqual((await read(CLEAN)).entries);
    expect(entries[0].history.map(values)).toMatchObject([{ password: " 007" }]);
  });

  test("a guessed code page is reported with the passwords that rest on it", async () => {
    const { warnings } = await read(bytes(CLEAN.replace("€", "\x80")));
    expect(warnings.join()).toMatch(/windows-1252.*--encoding.*1 entry: Bank/);
  });

  test("Russian is recognised; a word or two that could be anything needs --encoding", async () => {
    const file = (title, password) => bytes(`title,password\n${title},${password}\n`);
    const russian = await read(file("\xcf\xee\xf7\xf2\xe0", "\xef\xe0\xf0\xee\xeb\xfc"));
    expect(values(russian.entries[0]).password).toBe("пароль");
    for (const [encoding, password, text] of [
      ["cp936", "\xc3\xdc\xc2\xeb", "密码"],
      ["windows-1250", "has\xb3o", "hasło"],
    ]) {
      const error = await refusal(file("x", password));
      expect(`${error.message} ${error.details.hint}`).toMatch(/^line 2 .*--encoding/);
      expect(values((await read(file("x", password), { encoding })).entries[0]).password).toBe(text);
    }
  });

  test.for([
    [bytes("title,password\nCaf\xc3\xa9,a\nb,caf\xe9\n"), /^line 3 is not UTF-8, though/],
    ['title,password\na,"one\ntwo"\nb,"hunter2\n', /^line 4 opens a quote/],
    ['title,password\na,"hunter"2\n', /^line 2 has a quoted cell/],
    ["a,b,hunter2\nc,d,e\n", /no header/],
    ["\n \n", /is empty/],
    [Buffer.alloc(300, 1), /not an export/],
    [`title,password\na${",".repeat(20_000)}`, /^line 2 has more than the limit/],
  ])("refusal %#", async ([content, message]) => {
    const error = await refusal(content);
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain("hunter");
  });

  test("a row with too many cells loses none, and is named", async () => {
    const { entries, warnings } = await read("title,password\na,one,two\n");
    expect(values(entries[0])).toEqual({ password: "one", "column 3": "two" });
    expect(warnings.join()).toContain("line 2");
  });
});

describe("spreadsheets", () => {
  test("columns are found by name, and unknown ones are kept concealed", async () => {
    const { format, entries } = await read(
      "Dienst PIN;Titel;Benutzername;Kennwort;E-Mail;Tags;Created\n1234;Bank;ann;pw;a@example.org;a, b;01/02/2024\n",
    );
    expect(format).toBe("csv");
    expect(entries[0]).toMatchObject({ title: "Bank", tags: ["a", "b"] });
    expect(values(entries[0])).toMatchObject({ username: "ann", password: "pw", Created: "01/02/2024" });
    expect(types(entries[0])).toMatchObject({ "Dienst PIN": "password", "E-Mail": "email" });
  });

  test("--columns takes names, or numbers where there is no header", async () => {
    const named = await read("What,Who,Key\nBank,ann,pw\n", {
      columns: { title: "what", username: "2", password: "Key" },
    });
    const numbered = await read("Bank,ann,pw\n", { columns: { title: "1", username: "2", password: "3" } });
    expect(named.entries).toEqual(numbered.entries);
    const headed = await read("Title,User,Key\nBank,ann,pw\n", {
      columns: { title: "1", username: "2", password: "3" },
    });
    expect(headed.entries).toEqual(numbered.entries);
    expect(named.entries.map(values)).toEqual([{ username: "ann", password: "pw" }]);
    expect((await refusal(CLEAN, { columns: { password: "Key" } })).message).toBe('the file has no column "Key"');
    expect((await refusal(CLEAN, { columns: { colour: "1" } })).message).toContain("no part of an entry");
  });
});

describe("dialects", () => {
  const lastPass = "url,username,password,totp,extra,name,grouping,fav\n";

  test.for([
    [
      "firefox-csv",
      "url,username,password,httpRealm,formActionOrigin,guid,timeCreated\nchrome://FirefoxAccounts,a,b\nhttps://a.example:8/x,u,p,,,{1},1700000000000",
      { title: "a.example:8", created: "2023-11-14T22:13:20.000Z" },
      { password: "p" },
    ],
    ["apple-csv", "Title,Url,Username,Password\nt,,u,p", { title: "t" }, { username: "u", password: "p" }],
    [
      "1password-csv",
      "Title,Url,Username,Password,OTPAuth,Favorite,Archived,Tags,Notes\nt,,u,p,ABC,true,true,a;b,",
      { favourite: true, archived: true, tags: ["a", "b"] },
      { totp: "ABC" },
    ],
    [
      "lastpass-csv",
      `${lastPass}http://group,,,,,,a,0\nhttp://,u,&amp;,,Q&A,t,a\\b,1`,
      { folder: "a/b", favourite: true },
      { password: "&amp;" },
    ],
    [
      "lastpass-csv",
      `${lastPass}http://sn,,,,"NoteType:SSH Key\nPrivate Key:BEGIN\nProc-Type: 4\nabc\nDate:,,\nNotes:a\nb:c",t,(none),0`,
      { category: "SSH key" },
      { "private key": "BEGIN\nProc-Type: 4\nabc", notes: "a\nb:c" },
    ],
    [
      "bitwarden-csv",
      'collections,type,name,notes,fields,login_uri,login_username,login_password\n"a,b",login,t,,"k: x: y\nz","a.example,b.example",u,p',
      { folder: "a", tags: ["b"] },
      { k: "x: y\nz", url: "a.example", "url 2": "b.example" },
    ],
    [
      "nordpass-csv",
      'name,url,additional_urls,password,cardholdername,cardnumber,folder,type,custom_fields\nf,,,,,,,folder,\nt,a,"[""b""]",,Ann,4111,f,credit_card,"[{""label"":""k"",""type"":""hidden"",""value"":""v""}]"',
      { folder: "f", category: "Card" },
      { "url 2": "b", number: "4111", k: "v" },
    ],
    [
      "protonpass-csv",
      'type,name,url,email,username,password,note,totp,vault\ncreditCard,t,,a@example.org,,,"{""number"":""4111"",""note"":""n""}",,v',
      { folder: "v", category: "Card" },
      { username: "a@example.org", number: "4111", notes: "n" },
    ],
    [
      "dashlane-csv",
      "type,account_name,account_holder,cc_number,code,note,name\npayment_card,ANN,,4111,123,n,",
      { title: "ANN", category: "Card" },
      { cardholder: "ANN", number: "4111", "security code": "123" },
    ],
    [
      "dashlane-csv",
      "type,title,first_name,last_name,login,email,item_name\nname,MS,Ann,Lee,al,,",
      { title: "Ann Lee" },
      { title: "MS", login: "al" },
    ],
    [
      "keepassxc-csv",
      "Group,Title,Username,Password,URL,Notes\nRoot/Recycle Bin/x,gone,,,,\nRoot/a,t,u,a\\\\b,,",
      { folder: "a" },
      { password: "a\\\\b" },
    ],
    [
      "keepass-csv",
      'Account,Login Name,Password,Web Site,Comments\n"t","u","a\\"b\\\\c\\d\\\\","",""',
      { title: "t" },
      { password: 'a"b\\c\\d\\' },
    ],
    [
      "keeper-csv",
      "a\\b,t,username,password,https://a.example,,Team,PIN,12,TFC:Keeper,otpauth://x",
      { folder: "a/b" },
      { password: "password", PIN: "12", totp: "otpauth://x", "shared folder": "Team" },
    ],
    ["keeper-csv", "f,t,u,p,a.example,note", { folder: "f" }, { password: "p", notes: "note" }],
    ["keeper-csv", "f,t,u,p,a.example,,PIN,12,$oneTimeCode::1,ABC", { folder: "f" }, { PIN: "12", totp: "ABC" }],
    ["keeper-csv", "f,t,u,p,a.example,,Team,PIN,12,", { folder: "f" }, { PIN: "12", "shared folder": "Team" }],
    ["keeper-csv", "f,t,u,p,a.example,,,lone", { folder: "f" }, { field: "lone" }],
    [
      "keeper-csv",
      "Folder,Title,Login,Password,Website Address,Notes,Shared Folder,Custom Fields\na\\b,t,u,p,,,,PIN,12,TFC:Keeper,ABC",
      { folder: "a/b", title: "t" },
      { username: "u", password: "p", PIN: "12", totp: "ABC" },
    ],
    ["keeper-csv", ",t,user,password,,,", { title: "t" }, { username: "user", password: "password" }],
    [
      "dashlane-csv-legacy",
      '"t","a.example","u","u@example.org","p",""',
      { title: "t" },
      { username: "u", password: "p" },
    ],
  ])("%s", async ([format, content, labels, fields]) => {
    const imported = await read(content);
    expect(imported.format).toBe(format);
    expect(imported.entries).toMatchObject([labels]);
    expect(values(imported.entries[0])).toMatchObject(fields);
    expect((await read(content, { format })).entries).toEqual(imported.entries);
  });
});
