// Python's codecs write the files, so that the decoder is not its own judge.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { decodeText } from "../../src/formats/source/text.ts";
import { read, refusal, values } from "./support.js";

function python(program, input) {
  const script = `import json, sys\ngiven = json.loads(sys.stdin.buffer.read())\nprint(json.dumps(${program}))`;
  return JSON.parse(execFileSync("python3", ["-c", script], { input: JSON.stringify(input), maxBuffer: 1 << 24 }));
}

const LISTS = [
  ["cp932", "区役所 証券会社 携帯電話"],
  ["cp932", "ネット銀行 ﾒｰﾙ 髙島屋①"],
  ["cp932", "表計算 予定表 能力試験"],
  ["euc_jp", "メール 図書館のカード"],
  ["cp949", "은행 도서관 회사메일"],
  ["cp949", "우리집 와이파이 햏뷁똠 쇼핑몰"],
  ["gbk", "工商银行 公司邮箱 图书馆"],
  ["cp950", "郵局 公司信箱 圖書館"],
  ["cp1251", "Почта Банк Работа"],
  ["cp1251", "Пошта Бібліотека Їжа"],
  ["koi8_r", "Почта Банк Работа"],
  ["cp866", "Почта Банк Работа"],
  ["cp1253", "Τράπεζα Βιβλιοθήκη Εργασία"],
  ["cp1255", "דואר ספרייה עבודה ביטוח לאומי חשבון הבנק"],
  ["cp1256", "البنك المكتبة البريد"],
  ["cp874", "ธนาคาร ห้องสมุด"],
  ["cp1254", "İş Bankası Kütüphane Alışveriş Doğalgaz"],
  ["cp1250", "Książki Pożyczka Główna Hasło"],
  ["cp1250", "Spořitelna Účet Pojištění Knihovna"],
  ["cp1252", "Crème Société Hôtel"],
  ["cp1252", "Bücher 5€"],
  ["cp1252", "Año ¿qué?"],
  ["cp949", "도서관 메일"],
  ["cp1252", "Contraseña Cartão Città"],
  ["cp1252", "Færge Købmand Blå"],
  ["mac_roman", "Bücher Behörde Straße Gebäude"],
  ["cp850", "Bücher Behörde Straße Gebäude"],
];

const texts = LISTS.map(([, words]) => `name,password\r\n${words.replaceAll(" ", ",x\r\n")},x\r\n`);
const files = python(
  "[text.encode(name).hex() for name, text in given]",
  LISTS.map(([name], at) => [name, texts[at]]),
);

test.for(LISTS.map((list, at) => [...list, at]))("a short list in %s is read unaided: %s", ([, , at]) => {
  expect(decodeText(Buffer.from(files[at], "hex")).text).toBe(texts[at]);
});

test.for(["cp949", "cp932", "gbk", "cp437", "cp850", "cp1252"])("every character of %s arrives as itself", (name) => {
  const [text, hex] = python(
    "(lambda text: [text, text.encode(given).hex()])('a' + ''.join(c for c in map(chr, range(0xa1, 0xe000)) if c.encode(given, 'ignore').decode(given) == c))",
    name,
  );
  expect(text.length).toBeGreaterThan(120);
  expect(decodeText(Buffer.from(hex, "hex"), name).text).toBe(text);
});

test("a header in the file's own language settles the code page", async () => {
  const [hex] = python("[given.encode('cp1250').hex()]", "Nazwa;Hasło\nx;ą\n");
  expect(values((await read(Buffer.from(hex, "hex"))).entries[0]).password).toBe("ą");
});

test("too few letters are a question, whose choices hold none of them", async () => {
  const error = await refusal(Buffer.from("title,password\nx,has\xb3o\n", "latin1"));
  expect(error.details.choices[0]).toEqual({
    label: "read it as Central European",
    options: { encoding: "windows-1250" },
  });
});

const withPassword = (name, password) =>
  Buffer.from(python("[given[1].encode(given[0]).hex()]", [name, `name,password\nBank,${password}\n`])[0], "hex");

test.for(["€50", "ab£cd", "X§Y", "Mon–Fri", "Müller", "crème", "España"])(
  "the Western password %s needs no other evidence",
  async (password) => {
    expect(values((await read(withPassword("cp1252", password))).entries[0]).password).toBe(password);
  },
);

test.for(["Rīga", "māte", "tēvs", "saulė", "rūta"])(
  "the Baltic password %s is not read as Western",
  async (password) => {
    const file = withPassword("cp1257", password);
    const { choices } = (await refusal(file)).details;
    expect(choices.map(({ options }) => options.encoding)).toContain("windows-1257");
    expect(values((await read(file, { encoding: "windows-1257" })).entries[0]).password).toBe(password);
  },
);
