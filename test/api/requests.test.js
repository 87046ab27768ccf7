// What requests declare, which the key holder relies on.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { checkRequest } from "../../src/api/check-request.ts";
import { withRequest } from "../../src/api/vault-api.ts";

test("every request in the folder is served under a name of its own", async () => {
  for (const file of readdirSync(new URL("../../src/api/requests", import.meta.url))) {
    const { requests } = await import(`../../src/api/requests/${file.replace(".ts", "")}.ts`);
    for (const [name, request] of Object.entries(requests)) {
      expect(await withRequest(name, (found) => found), `${name} in ${file}`).toBe(request);
    }
  }
});

test("what is no request, is malformed, or is not the client's to make is refused", async () => {
  for (const name of ["constructor", "__proto__", "then", 7, undefined]) {
    await expect(checkRequest(name, {})).rejects.toMatchObject({ code: "invalid" });
  }
  await expect(checkRequest("get", { entry: 1 })).rejects.toThrow('the request "get" has a missing or wrong entry');
  await expect(checkRequest("export", { format: "json" }, ["get"])).rejects.toMatchObject({ code: "forbidden" });
  expect((await checkRequest("get", { entry: "a", stray: 1 }, ["get"])).params).toEqual({ entry: "a" });
});

test.each([
  ["info", {}, {}],
  ["show", { entry: "a" }, {}],
  ["show", { entry: "a", reveal: true }, { exposes: "reveal" }],
  ["list", { within: ["concealed-values"] }, { exposes: "reveal" }],
  ["set", { path: "a", edit: { setFields: [{ name: "pin", type: "text" }] } }, { exposes: "reveal", changes: true }],
  ["otp", { entry: "a", advance: true }, { exposes: "reveal", changes: true }],
  ["passwordHashes", {}, { exposes: "export" }],
  ["sync", {}, { changes: true, usesNetwork: true }],
  ["sync", { keepSlots: [] }, { changes: true, usesNetwork: true, needsPassphrase: true }],
  ["merge", { pack: new Uint8Array(), keepSlots: [] }, { changes: true, needsPassphrase: true }],
])("the effects of %s %j", async (name, params, effects) => {
  const none = { exposes: false, changes: false, needsPassphrase: false, usesNetwork: false };
  expect(await checkRequest(name, params)).toMatchObject({ ...none, ...effects });
});
