// Tables in the shapes that people bring. Each kind has a file that needs the rule and one that only seems to.
import { describe, expect, test } from "vitest";
import { withColumn } from "../../src/formats/column-choices.ts";
import { LANGUAGES, MEANINGS } from "../../src/formats/items/languages.ts";
import { questionIn, withAnswer } from "../../src/formats/questions.ts";
import { read, refusal, types, values } from "./support.js";

/** Each entry's labels and fields in one object, with its earlier password as `was`. */
function flat({ entries }) {
  return entries.map(({ fields, history, ...labels }) => ({
    ...labels,
    ...values({ fields }),
    was: history && values(history[0]).password,
  }));
}

const rowsOf = async (text, options) => flat(await read(text, options));
const passwords = async (text, options) => (await rowsOf(text, options)).map(({ password }) => password);

/** The refusal's message and hint, and the passwords that each answer gives. */
async function twoWays(text) {
  const error = await refusal(text);
  const answers = questionIn(error).choices.map(({ options }) => passwords(text, withAnswer({}, options)));
  return { says: `${error.message}; ${error.details.hint}`, passwords: await Promise.all(answers) };
}

const LASTPASS = "url,username,password,totp,extra,name,grouping,fav\n";
const KEEPASSXC = "Group,Title,Username,Password,URL,Notes,TOTP,Icon,Last Modified,Created\n";
const ROBOFORM = "Name,Url,MatchUrl,Login,Pwd,Note,Folder,RfFieldsV2\n";

describe("names of columns", () => {
  test("every language has a place for every meaning", () => {
    expect(Object.keys(LANGUAGES).length).toBeGreaterThan(35);
    for (const [name, text] of Object.entries(LANGUAGES)) expect(text.split(";"), name).toHaveLength(MEANINGS.length);
  });

  test.for([
    "Nom;Nom d’utilisateur;Mot de passe;Adresse;Remarques;Dossier",
    "Név;Felhasználónév;Jelszó;Cím;Megjegyzés;Mappa",
    "Cím;Felhasználónév;Jelszó;URL;Jegyzetek;Csoport",
    "BAŞLIK;KULLANICI ADI;ŞİFRE;Adres;Notlar;Klasör",
    "Nazwa;Login;Haslo;Strona;Uwagi;Folder",
    "Название;Логин;Пароль;Сайт;Примечание;Папка",
    "Τίτλος;Όνομα χρήστη;Κωδικός πρόσβασης;URL;Σημειώσεις;Φάκελος",
    "サイト名;ログインＩＤ;パスワード;URL;備考;フォルダ",
    "사이트;아이디;비밀번호;주소;메모;폴더",
    "名称;账号;密码（必填）;网址;备注;分组",
    "שם;שם משתמש;סיסמה;אתר;הערות;תיקייה",
    "Display_Name;Login_Username;Login_Password;Login_URLs;Notes;Folder",
    "Credential Name;user[email];txtUserPassword;Where;My notes;Group",
    "Account;E-mail;Password;Server;Comment;Folder",
    "Site;ID;PW;Portal;Memo;Folder",
    "Website;Login;Password;URL;Notes;Folder",
    "Description;User;Password;URL;Comments;Group",
    "Wozu;Benutzer;Kennwort;Link;Notiz;Ordner",
  ])("%s", async (header) => {
    expect(await rowsOf(`${header}\nBank;ann;k3-Teal!;https://bank.example/;joint;Money\n`)).toEqual([
      {
        ...{ title: "Bank", folder: "Money", category: "Login" },
        ...{ username: "ann", password: "k3-Teal!", url: "https://bank.example/", notes: "joint" },
      },
    ]);
  });

  test("a name that only mentions a password is not the password, and a secret does not become a title", async () => {
    const text = "Recovery code,User,Password hint,Old password,Password,Mother's maiden name\nabc,ann,pet,old,,Lee\n";
    const { entries } = await read(text);
    expect(entries[0].title).toBe("ann");
    expect(types(entries[0])).toEqual({
      username: "text",
      ...Object.fromEntries(
        ["Recovery code", "Password hint", "Old password", "Mother's maiden name"].map((name) => [name, "password"]),
      ),
    });
  });

  test("of rival columns the filled one counts, and the other is kept", async () => {
    const text =
      "name,title,login,email,password,pass,memo,note\nA,,a,,1,,m,\n,B,,b@x.example,,2,,n\nC,,c,c@x.example,3,4,,\n";
    const imported = await read(text);
    expect(flat(imported)).toMatchObject([
      { title: "A", username: "a", password: "1", notes: "m" },
      { title: "B", username: "b@x.example", password: "2", notes: "n" },
      { title: "C", username: "c", password: "3", email: "c@x.example", pass: "4" },
    ]);
    expect(imported.warnings).toEqual([expect.stringMatching(/several passwords.*line 4/)]);
  });

  test("1Password's columns may have any name that a site gave its form", async () => {
    const text = `ainfo,autosubmit,j_login,password,session[pw],title,urls,username,x1,x2,uuid
ann,,ann,,one,A,https://a.example,,,,1
bob,,,,,B,https://b.example,,bob,two,2
`;
    expect(await rowsOf(text)).toMatchObject([
      { username: "ann", password: "one" },
      { username: "bob", password: "two" },
    ]);
  });
});

describe("a first row that looks like data", () => {
  test.for([
    "Mail,user,password,k3-Teal!x\nBank,ann,note,Zq7#plum\n",
    "Bank,ann,Zq7#plum\nTest,user,password\n",
    "Login,ann@x.example,Password,https://a.example\nShop,bob@x.example,Zq7#plum,https://b.example\n",
  ])("is never the header of %j", async (text) => {
    const error = await refusal(text);
    expect(error.message).toContain("header");
    expect(JSON.stringify([error.message, error.details])).not.toMatch(/Teal|plum/);
  });

  test("the refusal offers the columns by the look of their cells", async () => {
    const body = "Bank,ann,Zq7#plum,https://a.example\nShop,bob,k3-Teal!x,https://b.example\n";
    for (const text of [body, `Jina,Mtumiaji,Nenosiri,Tovuti\n${body}`]) {
      const error = await refusal(text);
      expect(error.details.hint).toContain("--columns title=1,username=2,password=3,url=4");
      expect(await passwords(text, error.details.choices[0].options)).toEqual(["Zq7#plum", "k3-Teal!x"]);
    }
  });

  test.for([
    '"Forum","Benutzername","ann","*Kennwort","k3","E-Mail","a@x.example","Frage","Lee","a note"\n"Key","under the pot"',
    "Forum,Username,ann,*Password,k3,Frage,Lee,a note,\nKey,under the pot,",
    "Forum;Username;ann;*Password;k3;E-mail;a@x.example;Frage;Lee;a note;;\nKey;under the pot;;;;;;;;;;",
    '"Titel","Feld","Wert","Feld","Wert",.........,"Notiz"\nForum,Passwort,k3,Login,ann,Frage,Lee,a note\nKey,under the pot',
  ])("Enpass %#", async (text) => {
    const imported = await read(text);
    expect(imported.format).toBe("enpass-csv");
    expect(flat(imported)).toMatchObject([
      { title: "Forum", username: "ann", password: "k3", Frage: "Lee", notes: "a note" },
      { title: "Key", category: "Note", notes: "under the pot" },
    ]);
  });
});

describe("what exporters do to values", () => {
  test("HTML is decoded once where every ampersand opens an entity", async () => {
    const imported = await read(`${LASTPASS}https://a.example/?a=1&amp;b=2,u,&lt;x&amp;amp;&#39;&eacute;,,,t,,0`);
    expect(flat(imported)).toMatchObject([
      { url: "https://a.example/?a=1&b=2", password: "<x&amp;'é", was: "&lt;x&amp;amp;&#39;&eacute;" },
    ]);
    expect(imported.warnings.join()).toContain("HTML");
  });

  test.for([
    `${LASTPASS}https://a.example/?a=1&b=2,u,a&amp;b,,,R&amp;D,,0`,
    `${LASTPASS},u,a&amp;b,,&nosuch;,R&amp;D,,0`,
    "name,url,username,password\nR&amp;D,,u,a&amp;b",
    "title,password\nR&amp;D,a&amp;b",
  ])("a password that only looks like HTML stays %#", async (text) => {
    expect(await rowsOf(text)).toMatchObject([{ password: "a&amp;b", was: undefined }]);
  });

  test("a password alone does not prove HTML", async () => {
    expect(await twoWays(`${LASTPASS},u,a&amp;b,,,t,,0`)).toEqual({
      says: expect.stringMatching(/line 2.*HTML.*--assume html=yes/),
      passwords: [["a&amp;b"], ["a&b"]],
    });
  });

  test("RoboForm's apostrophes go, in packed cells too, and nobody else's", async () => {
    const text = `${ROBOFORM}a,,,'@ann,''x,,/A/B,"User ID$,,,txt,'@ann","Password$,,,pwd,''x","PIN,,,pwd,""'@1,2"""\nb,,,u,'tis,,,`;
    expect(await rowsOf(text)).toEqual([
      { title: "a", folder: "A/B", category: "Login", username: "@ann", password: "'x", PIN: "@1,2", was: "''x" },
      { title: "b", category: "Login", username: "u", password: "'tis" },
    ]);
    expect(await passwords("name,url,username,password\na,,u,'@x")).toEqual(["'@x"]);
    const sheet = await read("title,password\na,'=x");
    expect(flat(sheet)).toMatchObject([{ password: "'=x" }]);
    expect(sheet.warnings.join()).toMatch(/line 2.*apostrophe/);
    expect((await twoWays(`${ROBOFORM}a,,,@ann,'@x,,,`)).passwords).toEqual([["'@x"], ["@x"]]);
  });

  test("backslash quotes are read where the file cannot be read without them", async () => {
    const mac = '"Password","Scope","Tags","Title","Type"\n';
    const text = `${mac}"a\\"b\\c","","{(\n  x,\n  \\"y z\\"\n)}","t","Login"\n"ends\\","","","u",""\n"a\\",b","","","v",""`;
    expect(await rowsOf(text)).toMatchObject([
      { password: 'a"b\\c', was: 'a\\"b\\c', tags: ["x", "y z"] },
      { password: "ends\\" },
      { password: 'a",b' },
    ]);
    expect(await passwords('title,password,notes\n"a","ends\\","x"\n"b","a\\""b","x"')).toEqual(["ends\\", 'a\\"b']);
    expect(await twoWays('title,password\n"a","x\\"y\\\\z"')).toEqual({
      says: expect.stringMatching(/line 2 has a backslash/),
      passwords: [['x"y\\\\z'], ['x"y\\z']],
    });
  });

  test.for([
    'title, user, password\na, u, p q\nb, v," x,y"',
    'title,user,password\na, u, p q\nb, v, " x,y"',
    'title | user | password\na     | u    | p q\nb     | v    | " x,y"',
  ])("padding goes in %j", async (text) => {
    expect(await rowsOf(text)).toMatchObject([
      { title: "a", username: "u", password: "p q" },
      { title: "b", username: "v", password: " x,y" },
    ]);
  });

  test("a space that may be a password's own stays, or is asked about", async () => {
    expect(await passwords("title,user,password\na,u, p \n")).toEqual([" p "]);
    expect(await twoWays("title, user, password\na, u, p\nb,v,q\n")).toEqual({
      says: expect.stringMatching(/line 2 has a space.*line 3/),
      passwords: [
        ["p", "q"],
        [" p", "q"],
      ],
    });
  });

  test.for([
    '"title;user;password"\n"a;u;""x;y,z"""\n"b;v;q"',
    'title,user,password\r\n"a,u,""x;y,z"""\r\nb,v,q\r\n',
    'title,user,password;\n"a,u,""x";"y,z"""\nb,v,q;\n',
    '"title,user,password";;\n"a,u,""x;y,z""";;\n"b,v,q";;\n',
    '"title,user,password,notes"\n"a,u,""x;y,z"",""one"\n"two"""\n"b,v,q,"',
  ])("rows are read inside their second quotes in %j", async (text) => {
    expect(await passwords(text)).toEqual(["x;y,z", "q"]);
  });

  test("a title with commas is no row", async () => {
    expect(await rowsOf('title,user,password\n"Lee, Ann",,\nb,v,"q,r"\n')).toMatchObject([{ title: "Lee, Ann" }, {}]);
  });

  test("references are resolved through one another, and the others are named", async () => {
    const imported = await read(`${KEEPASSXC}R,c,{REF:U@T:b},{ref:p@t:B}!,,{REF:P@T:a}
R,b,{REF:U@A:a.example},{REF:P@U:ann},,
R,a,ann,k3,https://a.example,
R,clone,u,{REF:P@I:0123456789ABCDEF0123456789ABCDEF},,
R,circle,u,{REF:P@T:circle},,`);
    expect(flat(imported).slice(0, 2)).toMatchObject([
      { username: "ann", password: "k3!", was: "{ref:p@t:B}!", notes: "{REF:P@T:a}" },
      { username: "ann", password: "k3" },
    ]);
    expect(imported.warnings.at(-1)).toMatch(/could not be resolved.*: c, clone, circle\.$/);
    expect(await passwords("title,user,password\na,u,{USERNAME}")).toEqual(["{USERNAME}"]);
  });

  test.for([
    ["nas,https://a.example:5001/in,10.0.0.2,wiki", ["nas", "https://a.example:5001/in", "10.0.0.2", "wiki"]],
    ["https://a.example/?ids=1,2,b,b.example", ["https://a.example/?ids=1,2,b", "b.example"]],
    ["https://a.example/@52.1,4.3,15z", ["https://a.example/@52.1,4.3,15z"]],
  ])("Bitwarden's addresses %s", async ([cell, addresses]) => {
    const { entries } = await read(`name,login_uri,login_username,login_password\nt,"${cell}",,`);
    expect(entries[0].fields.map(({ value }) => value)).toEqual(addresses);
  });
});

describe("trash and folders", () => {
  test.for(["Corbeille", "Корзина", "ゴミ箱", "Çöp kutusu", "Coș de gunoi", "回收站"])(
    "KeePassXC's %s",
    async (bin) => {
      const text = `${KEEPASSXC}R/${bin}/x,gone,,1\nR/Work/${bin},kept,,2\nR/Kos,island,,3`;
      expect(await rowsOf(text)).toMatchObject([{ folder: `Work/${bin}` }, { folder: "Kos" }]);
      expect(await passwords(text, { assume: { trash: "no" } })).toEqual(["1", "2", "3"]);
    },
  );

  test("a folder that may be the user's own is imported and named", async () => {
    const text = `${KEEPASSXC}R/Trash,bins,,1`;
    const imported = await read(text);
    expect(imported).toMatchObject({ entries: [{ folder: "Trash" }], questions: [{ text: /Trash/ }] });
    expect(await rowsOf(text, { assume: { trash: "yes" } })).toEqual([]);
    expect(await passwords(`${LASTPASS},u,1,,,t,Trash,0`)).toEqual(["1"]);
  });

  test.for([
    ["Title,Username,URL,Password,Notes,Group\na,,,1,,Work/A\nb,,,2,,Work", ["Work/A", "Work"]],
    ["Group,Title,Username,Password,URL,Notes\nWork/A,a,,1,,\nHome,b,,2,,", ["Work/A", "Home"]],
    ["Group,Title,Username,Password,URL,Notes\nMine/A,a,,1,,\nMine,b,,2,,", ["A", undefined]],
    ["Titel;Gebruikersnaam;Wachtwoord\n[A\\B];\na;;1\n>>>\n[b];;2", ["A/B", undefined]],
    ["type,title,password,deleted\nOrdner,A,,\n,a,1,no\n,gone,2,ja", [undefined]],
    [
      "!type,!group_id,!group_name,!group_parent,title,password,id\nentry,2,,,a,1,x\ngroup,2,B,1\ngroup,1,A,0\ngroup,3,Papelera,0\ngroup,4,C,3\nentry,4,,,gone,2,y",
      ["A/B"],
    ],
  ])("folders of %j", async ([text, folders]) => {
    expect((await rowsOf(text)).map(({ folder }) => folder)).toEqual(folders);
  });
});

describe("dates", () => {
  const expiries = async (cells, options) =>
    (await rowsOf(`title;password;expires\n${cells.map((cell) => `t;p;${cell}\n`).join("")}`, options)).map(
      ({ expires }) => expires,
    );

  test.for([
    [["01/02/2028", "31/12/2027"], "2028-02-01T00:00"],
    [["1/2/28 3:04 PM", "12/31/27"], "2028-01-02T15:04"],
    [["20280201"], "2028-02-01T00:00"],
    [["20280201123000Z"], "2028-02-01T12:30"],
    [["2028/2/1 9:05"], "2028-02-01T09:05"],
    [["2028年2月1日"], "2028-02-01T00:00"],
    [["2028. 2. 1. 오후 3:04"], "2028-02-01T15:04"],
    [["1-Feb-28"], "2028-02-01T00:00"],
    [["1. März 2028"], "2028-03-01T00:00"],
    [["February 1, 2028"], "2028-02-01T00:00"],
    [["Tue Feb 01 2028 10:10:00 GMT-0330 (Newfoundland)"], "2028-02-01T13:40"],
    [["1832976000"], "2028-02-01T00:00"],
    [["05/05/2028"], "2028-05-05T00:00"],
  ])("%j", async ([cells, time]) => {
    expect((await expiries(cells))[0]).toBe(`${time}:00.000Z`);
  });

  test.for([["01/02/2028"], ["01/02/2028", "31/12/2027", "12/31/2027"], ["31/02/2028"], ["20281301000000"], ["46000"]])(
    "%s stays text",
    async (cells) => {
      expect((await expiries(cells))[0]).toBe(cells[0]);
    },
  );

  test("an order that nothing settles is asked for", async () => {
    const { warnings, questions } = await read("title,password,Gültig bis\nt,p,01/02/2028");
    expect(warnings).toEqual([expect.stringMatching(/Gültig bis.*as text/)]);
    expect(await expiries(["01/02/2028"], questions[0].choices[2].options)).toEqual(["2028-01-02T00:00:00.000Z"]);
    expect((await refusal("a,b", { assume: { dates: "soon" } })).details.hint).toContain("day-first");
  });
});

describe("products", () => {
  const uuids = Array(3).fill("00000000-0000-4000-8000-000000000001").join();

  test.for([
    [
      "roboform-csv",
      "Name,Url,Login,Pwd,Note,Folder,Rf_fields\nt,a.example,u,p,,,user:txt:u,word:pwd:a:b,TOTP KEY$:txt:ABCD",
      [{ password: "p", word: "a:b", totp: "ABCD" }],
    ],
    [
      "zoho-csv",
      'Secret Name,Secret URL,SecretData,CustomData,ChamberName\nt,,"SecretType:Web Account\r\nUser Name:u\r\nPassword: a:b \r\n","pin:1\n","A\nB"',
      [{ title: "t", folder: "A", tags: ["B"], username: "u", password: " a:b ", pin: "1" }],
    ],
    ["zoho-csv", 'Secret Name,SecretData\nt,"User Name:u\nSecret://p"', [{ username: "u", password: "//p" }]],
    ["csv", "Title,Card number,CVV,Notes\nVisa,4111,123,n", [{ category: "Card", number: "4111" }]],
    ["csv", "Title,Password,Deleted\nt,p,not yet", [{ Deleted: "not yet" }]],
    ["zoho-csv", "Password Name,Password URL,Notes\nt,,n,u,p", [{ title: "t", username: "u", password: "p" }]],
    [
      "nextcloud-csv",
      `a,b,c,d,e,f,g,h,i,j,k,l,m\nt,u,p,,,"PIN,secret: 1\nAsk,text: two\nlines",F,,oui,,${uuids}`,
      [{ title: "t", folder: "F", favourite: true, password: "p", PIN: "1", Ask: "two\nlines" }],
    ],
    [
      "truekey-csv",
      "kind,cardholder,expiryDate,login,memo,name,note,number,password,title,tk_export_version\ncc,Ann,2028-02-01,,,,n,4111,,Visa,\n,,,,,,,,,,2",
      [{ title: "Visa", category: "Card", number: "4111", notes: "n" }],
    ],
    [
      "keychain-csv",
      "Where,Account,Password,Label,Created,Kind\nRouter,u,p,t,20190814123000,application password",
      [{ title: "t", category: "Login", username: "u", created: "2019-08-14T12:30:00.000Z" }],
    ],
    [
      "passwordxp-csv",
      "Title;User name;Account;URL;Password;Expire on\n[A]\nt;u;12;;p;14-2-2028",
      [{ folder: "A", username: "u", Account: "12", expires: "2028-02-14T00:00:00.000Z" }],
    ],
    [
      "pwsafe-text",
      'Group/Title\tUsername\tPassword\tHistory\tDCA\tNotes\nA.B.x»org\tu\t"p"q\t00000\t-1\t"a»b"',
      [{ folder: "A/B", title: "x.org", password: '"p"q', notes: "a\nb" }],
    ],
    [
      "kaspersky-txt",
      "Websites\r\n\r\nWebsite name: t\r\nWebsite URL: a.example\r\nLogin name: mine\r\nLogin: u\r\nPassword:  a: b\r\nComment: x\r\n\r\n---\r\n\r\nNotes\r\n\r\nName: n\r\nText: one\r\n---\r\nPassword: two\r\n\r\n---\r\n",
      [
        { title: "t", url: "a.example", username: "u", password: " a: b", notes: "x", "Login name": "mine" },
        { title: "n", category: "Note", notes: "one\n---\nPassword: two" },
      ],
    ],
    [
      "kaspersky-txt",
      "Сайты\n\nНазвание сайта: t\nСсылка на сайт: a.example\nЛогин: u\nПароль: p\nКомментарий:\n\n---\n",
      [{ title: "t", url: "a.example", username: "u", password: "p" }],
    ],
  ])("%s", async ([format, text, expected]) => {
    const imported = await read(text);
    expect(imported.format).toBe(format);
    expect(flat(imported)).toMatchObject(expected);
    expect((await read(text, { format })).entries).toEqual(imported.entries);
  });
});

test("RoboForm's rows are refused once their cells are reordered", async () => {
  const error = await refusal(`${ROBOFORM}"a,,,txt,1","b,,,txt,2",F,,p,u,,,t`);
  expect(error.message).toMatch(/line 2.*another order/);
});

test("Enpass's header in another order is refused with the cause", async () => {
  const error = await refusal("Note,.........,Value,Field,Value,Field,Title\nn,u,Username,p,Password,t");
  expect(error.message).toMatch(/line 2.*Enpass's order/);
});

describe("the last check", () => {
  test.for([
    ["title,user,Geheimwort,notes\na,u,Zq7#plum,\nb,v,k3-Teal!x,", /column 3 \(Geheimwort\)/],
    ["title,user,password,notes\na,u,,Zq7#plum\nb,v,,k3-Teal!x", /most rows have no password.*column 4/],
    ["title,password,url\na,https://a.example,Zq7#plum\nb,https://b.example,k3-Teal!x", /holds addresses.*column 3/],
  ])("stops at %j", async ([text, cause]) => {
    const ways = await twoWays(text);
    expect(ways.says).toMatch(cause);
    expect(ways.passwords[0]).toEqual(["Zq7#plum", "k3-Teal!x"]);
    expect(ways.passwords[1]).not.toContain("Zq7#plum");
  });

  test("names what it does not stop for, in any format", async () => {
    const mostly = await read("name,url,username,password,note\na,,u,,Zq7#plum\nb,,v,,k3-Teal!x\nc,,w,p,");
    expect(mostly.warnings).toEqual([expect.stringMatching(/no password.*column 5/)]);
    const item = (name, login, fields = []) => ({ type: 1, name, login: { username: "u", ...login }, fields });
    const stray = await read({ items: [item("a", {}, [{ name: "Passwort", value: "x", type: 1 }])] });
    expect(stray.warnings).toEqual([expect.stringMatching(/"Passwort" looks like one: a\.$/)]);
    const spoilt = ["{REF:P@T:x}", "#NAME?", "1.23457E+11", "********", "grÃ¼n", "fine-1E+11"];
    const { warnings } = await read({ items: spoilt.map((password, at) => item(`e${at}`, { password })) });
    expect(warnings.map((warning) => warning.slice(-3))).toEqual(["e0.", "e1.", "e2.", "e3.", "e4."]);
  });
});

test("the report says which column became what, without a value, and each can be changed", async () => {
  const text = "Site,Login,Email,Password,Extra,Row\nBank,ann,a@x.example,Zq7#plum,k3-Teal!x,1\n";
  let options = {};
  const change = async (number, role) => {
    options = withColumn(options, (await read(text, options)).columns, number, role);
    return (await read(text, options)).columns.map(({ becomes }) => becomes).join();
  };
  expect(JSON.stringify((await read(text)).columns)).not.toMatch(/ann|plum|Bank/);
  expect(await change(6, "skip")).toBe("title,username,username,password,notes,skip");
  expect(await change(5, "password")).toBe("title,username,username,field,password,skip");
  expect(await change(2, "field")).toBe("title,field,username,field,password,skip");
  expect(await rowsOf(text, options)).toEqual([
    {
      title: "Bank",
      category: "Login",
      username: "a@x.example",
      password: "k3-Teal!x",
      Login: "ann",
      Password: "Zq7#plum",
    },
  ]);
});
