import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { changesInText, renderEntries } from "../../src/formats/entry-text/entry-text.ts";
import { FIELD_TYPES } from "../../src/vault/entry.ts";

const ID = "1a2b3c4d".repeat(4);

function entry(overrides = {}) {
  const fields = [
    { id: "u", name: "username", type: "text", value: "admin" },
    { id: "p", name: "password", type: "password", value: "hunter2" },
  ];
  const labels = { folder: "work", title: "mail", path: "work/mail", tags: [], favourite: false, archived: false };
  return { id: ID, ...labels, fields, attachments: [], ...overrides };
}

function editOf(before, from, to) {
  const changes = changesInText(
    [before],
    renderEntries([before]).replace(from, () => to),
  );
  expect(changes).toHaveLength(1);
  return changes[0].operation.edit;
}

describe("entries as text", () => {
  test("read like this", () => {
    const fields = [
      { id: "a", name: "password", type: "password", value: "#it's\\" },
      { id: "b", name: "pin", type: "number", value: "0123" },
      { id: "c", name: "notes", type: "multiline", value: "one\n\n  two\n" },
      { id: "d", name: "key", type: "password", value: "a\u200bb\u001b" },
    ];
    expect(renderEntries([entry({ fields, tags: ["ops"], favourite: true })])).toBe(`path: work/mail
id: 1a2b3c4d
favourite: true
tags:
  - ops
fields:
  password: '#it''s\\'
  pin (number): 0123
  notes: |
    one

      two
  key: "a\\u200bb\\u001b"
`);
  });

  test("any entry comes back unchanged, also from an editor that trims lines and writes CRLF", () => {
    const tricky = fc.constantFrom(
      ..."a1 \t\n\r:#'\"\\-|>!&*%[]{},?\0\u0085\u00a0\u2028\ufeff",
      "\ud800",
      "---",
      "...",
      " (text)",
    );
    const text = fc.oneof(
      fc.string({ unit: tricky }),
      fc.string({ unit: "binary" }),
      fc.string({ unit: fc.constantFrom("a", "\n", " ", "#", "\t") }),
    );
    const name = fc.oneof(text.filter(Boolean), fc.constant("é'".repeat(512)));
    const field = fc.record({ name, type: fc.constantFrom(...FIELD_TYPES), value: text });
    const property = fc.property(
      name,
      fc.uniqueArray(name),
      fc.array(field, { maxLength: 4 }),
      (title, tags, fields) => {
        const one = entry({
          folder: "",
          title,
          path: title,
          tags,
          fields: fields.map((each, id) => ({ ...each, id: `${id}` })),
        });
        const entries = [one, { ...one, id: `${ID.slice(0, -1)}0` }];
        const saved = renderEntries(entries).replace(/[ \t]*\n/g, "\r\n");
        expect(changesInText(entries, saved)).toEqual([]);
      },
    );
    fc.assert(property, { seed: 5, numRuns: 400 });
  });

  test.each(["0123", "no", "null", "~", "1e3", "0x1F", "2031-01-31", "a#b"])("%s stays text", (value) => {
    expect(editOf(entry(), "hunter2", value)).toEqual({ setFields: [{ id: "p", value }] });
  });

  test.each([
    "!s3cret",
    "!s3cret x",
    "! s3cret",
    "&s3cret",
    "*s3cret",
    "s3cret #1",
    "#s3cret",
    "[s3cret]",
    "{s3cret}",
    "@s3cret",
    "s3cret: x",
    '"s3cret\\q"',
    "|s3cret",
    "'s3cret' x",
  ])("the unquoted value %s is refused by its line, not misread or quoted", (value) => {
    expect(() => editOf(entry(), "hunter2", value)).toThrow(/^line 5: (?!.*s3cret)/);
  });

  test("an edit names only what changed", () => {
    expect(editOf(entry(), "username:", "login (text):")).toEqual({ setFields: [{ id: "u", name: "login" }] });
    expect(editOf(entry(), "  username: admin\n", "")).toEqual({ removeFields: ["u"] });
    expect(editOf(entry(), "work/mail", "home/mail")).toEqual({ folder: "home" });
    expect(editOf(entry({ title: "a/b", path: "work/a/b" }), "work/", "x/")).toEqual({ folder: "x" });
    expect(editOf(entry({ tags: ["a", "b"] }), "- a", "- c")).toEqual({ addTags: ["c"], removeTags: ["a"] });
    expect(editOf(entry({ category: "Bank" }), "category: Bank\n", "")).toEqual({ category: null });
    const attachments = [{ id: "f", name: "tls.crt" }];
    expect(editOf(entry({ attachments }), "  - tls.crt\n", "")).toEqual({ removeAttachments: ["f"] });
  });

  test("a field put between two others, under a name in use, is a new field in that place", () => {
    const { setFields, fieldOrder } = editOf(entry(), "  password", "  password: second\n  password");
    expect(setFields).toEqual([{ id: expect.any(String), name: "password", type: "password", value: "second" }]);
    expect(fieldOrder).toEqual(["u", setFields[0].id, "p"]);
  });

  test("a document without an id is a new entry, and one that is gone goes to the trash", () => {
    expect(
      changesInText([entry()], "---\npath: a/b\nfields:\n  url: x\n---\n").map(({ operation }) => operation),
    ).toMatchObject([
      { op: "create", entry: { folder: "a", title: "b", fields: [{ name: "url", type: "url", value: "x" }] } },
      { op: "trash", id: ID },
    ]);
  });

  test.each([
    ["id: 1a2b3c4d", "id: 1a2b3c4e", /id was changed/],
    ["hunter2", "x\n---\npath: copy\nid: 1a2b3c4d", /line 7: two entries have the same id/],
    ["hunter2", "x\npath: second", /line 6: "path" is given twice/],
    ["  password", "password", /line 5: unknown key/],
    ["fields:", "expires: 2031-02-30\nfields:", /line 3: write a date/],
    ["fields:", "attachments: [new.pdf]\nfields:", /not added/],
    ["path: work/mail", "path:", /no path/],
  ])("changing %j to %j is refused", (from, to, message) => {
    expect(() => editOf(entry(), from, to)).toThrow(message);
  });
});
