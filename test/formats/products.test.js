import { spawnSync } from "node:child_process";
import { createCipheriv, createHmac, pbkdf2Sync, randomBytes, scryptSync } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { importTools } from "../../src/host/import-source.ts";
import { read, refusal, types, values } from "./support.js";

function zip(files, level = 6) {
  const toBytes = (content) => Buffer.from(typeof content === "string" ? content : JSON.stringify(content));
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, file]) => [name, toBytes(file)])), { level });
}

const attachments = (entry) => entry.attachments.map(({ name, bytes }) => [name, Buffer.from(bytes).toString()]);

const BITWARDEN = {
  encrypted: false,
  folders: [{ id: "f", name: "Work/Mail" }],
  items: [
    {
      id: "1",
      type: 1,
      name: "Mail",
      folderId: "f",
      novelty: "kept",
      login: {
        username: "ann",
        password: "new",
        uris: [{ uri: "a" }, { uri: "b" }],
        fido2Credentials: [{ keyValue: "k" }],
      },
      fields: [
        { name: "shown", value: "1", type: 0 },
        { name: "hidden", value: "2", type: 1 },
        { name: "link", value: null, type: 3 },
      ],
      passwordHistory: [
        { password: "older", lastUsedDate: "2024-01-01T00:00:00Z" },
        { password: "oldest", lastUsedDate: "2023-01-01T00:00:00Z" },
      ],
    },
    { id: "2", type: 5, name: "Key", sshKey: { privateKey: "PRIVATE", publicKey: "PUBLIC", keyFingerprint: "F" } },
    { id: "3", type: 2, name: "Gone", deletedDate: "2024-01-01T00:00:00Z" },
  ],
};

const ONE_PUX = {
  accounts: [
    {
      vaults: [
        {
          attrs: { name: "Private" },
          items: [
            {
              categoryUuid: "114",
              state: "archived",
              overview: { title: "Key" },
              details: {
                loginFields: [{ name: "pin", fieldType: "P", value: "12" }],
                passwordHistory: [{ value: "old", time: 1600000000 }],
                sections: [
                  {
                    title: "More",
                    fields: [
                      {
                        title: "private key",
                        value: {
                          sshKey: { privateKey: "PRIVATE", metadata: { privateKey: "PRIVATE", publicKey: "PUBLIC" } },
                        },
                      },
                      { title: "born", value: { date: -86400 } },
                      { title: "", value: { novelty: "kept" } },
                      { title: "", value: { file: { fileName: "a.txt", documentId: "d1" } } },
                      { title: "", value: { file: { fileName: "lost.txt", documentId: "d2" } } },
                    ],
                  },
                ],
              },
            },
            { trashed: true, overview: { title: "Gone" } },
          ],
        },
      ],
    },
  ],
};

const PROTON = {
  vaults: {
    v: {
      name: "Personal",
      items: [
        {
          state: 1,
          files: ["a.1f2e3d4c5b6a7988.txt"],
          data: {
            type: "identity",
            metadata: { name: "Me" },
            content: {
              fullName: "Ann",
              passportNumber: "P1",
              extraSections: [
                { sectionName: "s", sectionFields: [{ fieldName: "code", type: "hidden", data: { content: "7" } }] },
              ],
            },
          },
        },
        { state: 2, data: { type: "note", metadata: { name: "Gone" } } },
      ],
    },
  },
};

const CXF = {
  version: { major: 1 },
  accounts: [
    {
      collections: [{ title: "a", subCollections: [{ title: "b", items: [{ item: "1" }] }] }],
      items: [
        {
          id: "1",
          title: "Two logins",
          credentials: [
            { type: "basic-auth", password: { fieldType: "concealed-string", value: "one" } },
            { type: "basic-auth", password: { fieldType: "concealed-string", value: "two" } },
            { type: "novelty", thing: "kept" },
            { type: "file", name: "a.pdf" },
          ],
        },
      ],
    },
  ],
};

const AEGIS = {
  version: 1,
  header: {},
  db: {
    groups: [{ uuid: "g", name: "Work" }],
    entries: [
      {
        type: "hotp",
        issuer: "A&B",
        name: "ann",
        groups: ["g"],
        note: "n",
        info: { secret: "ABCD", algo: "SHA256", digits: 7, counter: 0 },
      },
      { type: "yandex", name: "bob", info: { secret: "EFGH", pin: "1234" } },
    ],
  },
};

const GONE = { item: "Gone", reason: "it is in the trash" };

describe("Bitwarden", () => {
  test("keys, passkeys, history and attachments arrive; the trash does not", async () => {
    const { entries, skipped, warnings } = await read(
      zip({ "data.json": BITWARDEN, "attachments/1/a.txt": "text", stray: "" }),
    );
    const [mail, key] = entries;
    expect(mail.folder).toBe("Work/Mail");
    expect(types(mail)).toMatchObject({
      "url 2": "url",
      shown: "text",
      hidden: "password",
      novelty: "password",
      passkey: "password",
    });
    expect(mail.history.map((version) => values(version).password)).toEqual(["oldest", "older"]);
    expect(attachments(mail)).toEqual([["a.txt", "text"]]);
    expect(types(key)).toEqual({ "private key": "password", "public key": "text", fingerprint: "text" });
    expect(skipped).toMatchObject([GONE, { item: "stray" }]);
    expect(warnings.join()).toContain("Mail: link");
  });

  test("a protected export tells a missing or wrong password from damage", async () => {
    const key = pbkdf2Sync("open", "c2FsdA==", 1000, 32, "sha256");
    const subkey = (label) => createHmac("sha256", key).update(`${label}\x01`).digest();
    const seal = (text) => {
      const iv = randomBytes(16);
      const cipher = createCipheriv("aes-256-cbc", subkey("enc"), iv);
      const body = Buffer.concat([cipher.update(text), cipher.final()]);
      const mac = createHmac("sha256", subkey("mac")).update(iv).update(body).digest();
      return `2.${[iv, body, mac].map((part) => part.toString("base64")).join("|")}`;
    };
    const file = {
      encrypted: true,
      passwordProtected: true,
      salt: "c2FsdA==",
      kdfType: 0,
      kdfIterations: 1000,
      encKeyValidation_DO_NOT_EDIT: seal("check"),
      data: seal(JSON.stringify(BITWARDEN)),
    };
    const passphrase = "open";
    expect(await read(file, { passphrase })).toMatchObject({
      plaintext: false,
      entries: (await read(BITWARDEN)).entries,
    });
    expect((await refusal(file)).code).toBe("locked");
    expect((await refusal(file, { passphrase: "shut" })).code).toBe("wrong-passphrase");
    expect((await refusal({ ...file, data: file.data.replace("|", "|AAAA") }, { passphrase })).code).toBe("damaged");
    expect((await refusal({ ...file, kdfIterations: 2 ** 31 }, { passphrase })).code).toBe("limit");
    expect((await refusal({ ...file, kdfType: 1, kdfMemory: 65536 }, { passphrase })).code).toBe("limit");
    expect((await refusal({ ...file, passwordProtected: undefined })).message).toContain("tied to its account");
  });
});

test("1PUX", async () => {
  const { entries, skipped } = await read(
    zip({ "export.data": ONE_PUX, "export.attributes": {}, "files/d1__a.txt": "text", "files/avatar.png": "" }),
  );
  expect(entries).toMatchObject([{ folder: "Private", category: "SSH key", archived: true }]);
  expect(values(entries[0])).toEqual({
    pin: "12",
    "private key": "PRIVATE",
    "public key": "PUBLIC",
    born: "1969-12-31",
    More: "kept",
  });
  expect(types(entries[0])).toMatchObject({ pin: "password", "private key": "password", More: "password" });
  expect(entries[0].history.map(values)).toMatchObject([{ password: "old" }]);
  expect(attachments(entries[0])).toEqual([["a.txt", "text"]]);
  expect(skipped).toMatchObject([GONE, { item: "Key: lost.txt" }]);
});

describe("Proton Pass", () => {
  const archive = zip({ "Proton Pass/data.json": PROTON, "Proton Pass/files/a.1f2e3d4c5b6a7988.txt": "text" });

  test("sections and attachments", async () => {
    const { entries, skipped } = await read(archive);
    expect(types(entries[0])).toEqual({ "full name": "text", "passport number": "password", code: "password" });
    expect(attachments(entries[0])).toEqual([["a.txt", "text"]]);
    expect(skipped).toEqual([GONE]);
  });

  test.skipIf(spawnSync("gpg", ["--version"]).error)("encrypted, as a whole or inside the archive", async () => {
    const home = mkdtempSync(join(tmpdir(), "coffer-gpg-"));
    vi.stubEnv("GNUPGHOME", home);
    onTestFinished(() => {
      spawnSync("gpgconf", ["--homedir", home, "--kill", "all"]);
      vi.unstubAllEnvs();
      rmSync(home, { recursive: true, force: true });
    });
    const flags = [
      "--batch",
      "--symmetric",
      "--armor",
      "--s2k-count",
      "65536",
      "--pinentry-mode",
      "loopback",
      "--passphrase",
      "open",
    ];
    const encrypt = (input) => spawnSync("gpg", flags, { input }).stdout.toString();
    for (const file of [encrypt(archive), zip({ "Proton Pass/data.pgp": encrypt(JSON.stringify(PROTON)) })]) {
      expect((await refusal(file, { tools: importTools })).code).toBe("locked");
      expect(await read(file, { tools: importTools, passphrase: "open" })).toMatchObject({
        plaintext: false,
        entries: [{ title: "Me" }],
      });
    }
  });
});

test("CXF", async () => {
  const { entries, skipped } = await read(CXF);
  expect(entries[0].folder).toBe("a/b");
  expect(entries[0].fields).toEqual([
    { name: "password", type: "password", value: "one" },
    { name: "password", type: "password", value: "two" },
    { name: "thing", type: "password", value: "kept" },
  ]);
  expect(skipped).toMatchObject([{ item: "Two logins: a.pdf" }]);
});

describe("authenticators", () => {
  test("Aegis", async () => {
    const { entries, warnings } = await read(AEGIS);
    expect(entries).toMatchObject([{ title: "A&B", folder: "Work" }, { title: "bob" }]);
    expect(values(entries[0]).totp).toBe(
      "otpauth://hotp/A%26B:ann?secret=ABCD&issuer=A%26B&algorithm=SHA256&digits=7&counter=0",
    );
    expect(types(entries[1]).pin).toBe("password");
    expect(warnings.join()).toContain("bob");
  });

  test("encrypted Aegis", async () => {
    const seal = (key, plaintext) => {
      const nonce = randomBytes(12);
      const cipher = createCipheriv("aes-256-gcm", key, nonce);
      const body = Buffer.concat([cipher.update(plaintext), cipher.final()]);
      return [body, { nonce: nonce.toString("hex"), tag: cipher.getAuthTag().toString("hex") }];
    };
    const master = randomBytes(32);
    const [key, keyParams] = seal(scryptSync("open", "salt", 32, { N: 16 }), master);
    const [db, params] = seal(master, JSON.stringify(AEGIS.db));
    const slot = { type: 1, key: key.toString("hex"), key_params: keyParams, n: 16, r: 8, p: 1, salt: "73616c74" };
    const file = (changes) => ({
      header: { slots: [{ type: 2 }, { ...slot, ...changes }], params },
      db: db.toString("base64"),
    });
    expect((await read(file(), { passphrase: "open" })).entries).toEqual((await read(AEGIS)).entries);
    expect((await refusal(file(), { passphrase: "shut" })).code).toBe("wrong-passphrase");
    expect((await refusal(file({ n: 2 ** 22 }), { passphrase: "open" })).code).toBe("limit");
  });

  test("otpauth lists", async () => {
    const { entries, skipped } = await read(
      "# codes\r\notpauth://totp/A%20B%3A%20a+b?secret=abc\r\nrubbish\r\notpauth://totp/100%?issuer=C+D&secret=X",
    );
    expect(entries.map((entry) => [entry.title, values(entry).username])).toEqual([
      ["A B", "a+b"],
      ["C D", "100%"],
    ]);
    expect(skipped).toMatchObject([{ item: "line 3" }]);
  });
});

describe("archives", () => {
  test("Dashlane's and Safari's hold a file for each kind of item", async () => {
    const { entries, skipped } = await read(
      zip({
        "credentials.csv": "username,username2,username3,title,password,note,url,category,otpUrl\nu,,,Login,p,,,Work,",
        "securenotes.csv": "title,note\nNote,n",
        "ids.csv": "type,number,name,issue_date,expiration_date\npassport,P1,Ann,,",
        "Cards.json": { payment_cards: [{ card_name: "Visa", card_number: "4111" }] },
        "Bookmarks.html": "",
      }),
    );
    expect(entries.map(({ title, category }) => [title, category])).toEqual([
      ["Login", "Login"],
      ["Note", "Note"],
      ["Ann", "passport"],
      ["Visa", "Card"],
    ]);
    expect(types(entries[2]).number).toBe("password");
    expect(skipped).toMatchObject([{ item: "Bookmarks.html" }]);
  });

  test("a changed byte, a false size and a missing end are all noticed", async () => {
    const files = { "a.csv": `title,password\nt,${"secret".repeat(1000)}` };
    const changed = Buffer.from(zip(files, 0));
    changed[changed.indexOf("secret")] ^= 1;
    expect((await refusal(changed)).message).toMatch(/a\.csv .* damaged/);
    const claiming = (size) => {
      const bytes = Buffer.from(zip(files));
      bytes.writeUInt32LE(size, bytes.indexOf("PK\x01\x02") + 24);
      return bytes;
    };
    expect((await refusal(claiming(20))).message).toContain("damaged");
    expect((await refusal(claiming(2 ** 31))).code).toBe("limit");
    expect((await refusal(zip(files).subarray(0, -30))).message).toContain("cut short");
    expect((await refusal(zip({ "[Content_Types].xml": "" }))).details.hint).toContain("CSV");
  });
});

describe("broken JSON", () => {
  test.for([
    ['{\n"items": [\n{"password": hunter2}]}', "the file is not valid JSON at line 3"],
    ['{\n"items": [\n"hunter2",\n]}', "the file is not valid JSON at line 4"],
    ['{\n"items": [{"password": "hunter2"', "the file is cut short at line 2"],
    [`{"a":\n${"[".repeat(70)}`, "line 2 of the file is nested deeper than the limit of 64 levels"],
    [
      { format: "coffer", entries: [{ title: "a" }, { title: "b", fields: [{ name: "pin", value: 7 }] }] },
      "entry 2: the value of field 1 is not a string",
    ],
    [{ format: "coffer", version: 2 }, "this export is of version 2, written by a newer Coffer"],
  ])("names the place and quotes nothing %#", async ([content, message]) => {
    expect((await refusal(content)).message).toBe(message);
  });

  test("any value in any place gives entries or a CofferError", async () => {
    const places = (node) =>
      node && typeof node === "object" ? Object.keys(node).flatMap((key) => [[node, key], ...places(node[key])]) : [];
    const documents = fc.constantFrom(BITWARDEN, ONE_PUX, PROTON, CXF, AEGIS);
    const property = fc.asyncProperty(
      documents,
      fc.nat(),
      fc.jsonValue({ maxDepth: 2 }),
      async (document, index, value) => {
        const copy = structuredClone(document);
        const [node, key] = places(copy)[index % places(copy).length];
        node[key] = value;
        const outcome = await read(copy).catch((error) => error);
        if (outcome instanceof Error) expect(outcome.name).toBe("CofferError");
        else
          for (const { title, fields } of outcome.entries)
            expect([title, ...fields.map(({ name }) => name)]).not.toContain("");
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 1500 });
  });
});
