// The built package, imported by its name.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { PASSPHRASE, scratchHome } from "../support/home.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

function project() {
  const home = scratchHome();
  mkdirSync(home.path("node_modules"));
  symlinkSync(ROOT, home.path("node_modules/coffer-vault"));
  return home;
}

test("the example in the docs runs, and the command line opens what it wrote", async () => {
  const home = project();
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(`${ROOT}/docs/reference/library.md`, "utf8"));
  const options = { cwd: home.dir, env: home.env, encoding: "utf8", stdio: "pipe" };
  expect(execFileSync(process.execPath, [home.write("example.mjs", example)], options)).toBe("s3cret\n");
  expect(await home.ok(["get", "work/database", "--field", "username", "--vault", "secrets.db"])).toBe("admin\n");
});

test("its types accept a right program and refuse a wrong one, without Node's own types", () => {
  const home = project();
  home.write(
    "program.mts",
    `import { CofferError, type Entry, openVault } from "coffer-vault";
    const vault = await openVault("x.db", { passphrase: "p" });
    const entry: Entry = await vault.entry("a");
    export const lost = (error: unknown) => error instanceof CofferError && error.code === "not-found" && entry.title;
    // @ts-expect-error
    await vault.set("a", "b", { type: "no such type" });`,
  );
  const compilerOptions = { strict: true, noEmit: true, module: "nodenext", target: "es2022", types: [] };
  home.write("tsconfig.json", JSON.stringify({ compilerOptions }));
  expect(execFileSync(`${ROOT}/node_modules/.bin/tsc`, ["-p", home.dir], { encoding: "utf8" })).toBe("");
});

test("every method, and its failures", async () => {
  const home = scratchHome();
  vi.stubEnv("COFFER_HOME", home.cofferHome);
  const { createVault, openVault, CofferError } = await import("../../dist/library/index.js");
  const [file, costs] = [home.path("v.db"), { memoryMiB: 19, passes: 2, lanes: 1 }];
  await expect(createVault(file, { passphrase: "password", costs })).rejects.toThrow(CofferError);
  const { vault } = await createVault(file, { passphrase: PASSPHRASE, costs });
  await expect(createVault(file, { passphrase: PASSPHRASE, costs })).rejects.toMatchObject({ code: "exists" });
  await expect(openVault(file, { passphrase: "wrong" })).rejects.toMatchObject({ code: "wrong-passphrase" });

  for (const username of ["one", "two"]) await vault.set("web/site", `for ${username}`, { username });
  await expect(vault.get("web/site")).rejects.toMatchObject({
    code: "ambiguous",
    details: { candidates: { length: 2 } },
  });
  await vault.remove("web/site", { username: "one" });
  await vault.update("web/site", {
    addTags: ["café"],
    addAttachments: [{ name: "key", bytes: Uint8Array.of(0, 255) }],
  });
  expect(await vault.get("web/site")).toBe("for two");
  expect(await vault.attachment("web/site", "key")).toEqual(Uint8Array.of(0, 255));
  expect(await vault.entry("web/site")).toMatchObject({
    tags: ["café"],
    fields: [{ value: "two" }, { value: "for two" }],
  });
  expect(
    [await vault.list("web"), await vault.search("CAFE"), await vault.search("other")].map(({ length }) => length),
  ).toEqual([1, 1, 0]);
  vault.close();
  await expect(vault.get("web/site")).rejects.toMatchObject({ code: "locked" });
});

test("arguments of the wrong type are refused, and nothing is written", async () => {
  const home = scratchHome();
  vi.stubEnv("COFFER_HOME", home.cofferHome);
  const { createVault, openVault } = await import("../../dist/library/index.js");
  const [file, options] = [
    home.path("v.db"),
    { passphrase: PASSPHRASE, costs: { memoryMiB: 19, passes: 2, lanes: 1 } },
  ];
  const refused = (promise, cause) =>
    expect(promise).rejects.toMatchObject({ code: "invalid", message: expect.stringContaining(cause) });
  await refused(createVault(file, { ...options, cipher: "aes" }), "cipher");
  await refused(createVault(file, { ...options, keyfile: Uint8Array.of(1) }), "keyfile");
  const { vault } = await createVault(file, options);
  for (const notOptions of ["pin", { name: "pin" }]) await refused(vault.set("site", "1234", notOptions), "options");
  await refused(vault.update("site", { setFields: [{ name: "password", vaule: "new" }] }), "vaule");
  await refused(openVault(file, { passphrase: undefined }), "passphrase");
  await refused(vault.update("cert", { addAttachments: [{ name: "key", bytes: new ArrayBuffer(5) }] }), "bytes");
  await refused(vault.update("cert", { tags: ["misspelt"] }), "tags");
  await refused(vault.set("site", undefined), "value");
  await refused(vault.set("site", 1234), "value");
  expect(await vault.list()).toEqual([]);

  const expiryOf = async (expires) => (await vault.update("site", { expires })).expires;
  expect(await expiryOf("2031-03-03")).toBe("2031-03-03");
  expect(await expiryOf("3 March 2031 01:00 +0100")).toBe("2031-03-03T00:00:00.000Z");
  vault.close();
});
