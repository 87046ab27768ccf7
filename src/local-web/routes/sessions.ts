import * as v from "valibot";
import { anyone, type Route, route } from "../../http/route.ts";
import { LIMITS } from "../../vault/limits.ts";
import type { Access } from "../access.ts";
import { describe, locate, locations, type ServedVaults } from "../served-vaults.ts";
import { about } from "./shapes.ts";

const group = "Getting in";

export function sessionRoutes(access: Access, served: ServedVaults): Route[] {
  return [
    route(
      {
        name: "startSession",
        group,
        method: "POST",
        path: "/v1/sessions",
        summary: "Trade a code for a session token",
        description: "The token opens no vault, and lasts until coffer serve stops.",
        guard: anyone,
        body: v.strictObject({
          code: about(v.string(), "What follows # in the address. It works once, for ten minutes."),
        }),
        response: v.object({ token: v.string() }),
        refusals: { 401: "The code has been used, or is too old." },
      },
      ({ body }) => ({ token: access.trade(body.code) }),
    ),
    route(
      {
        name: "listVaults",
        group,
        method: "GET",
        path: "/v1/vaults",
        summary: "List the vaults",
        guard: access.visitor,
        response: v.object({
          vaults: v.array(
            v.object({ name: v.string(), place: about(v.string(), "Its folder."), needsKeyFile: v.boolean() }),
          ),
        }),
      },
      ({ caller }) => ({ vaults: locations(served, caller.first).map(describe) }),
    ),
    route(
      {
        name: "unlock",
        group,
        method: "POST",
        path: "/v1/unlock",
        summary: "Trade a passphrase for a vault token",
        description: "The token lasts until it is locked, lies idle, or reaches the lock-after time of the config.",
        guard: access.visitor,
        body: v.strictObject({
          vault: v.optional(about(v.string(), "A name from the list; the default vault unless given.")),
          passphrase: v.string(),
          keyFile: v.optional(about(v.pipe(v.string(), v.base64()), "The contents of the key file.")),
        }),
        bodyLimit: LIMITS.attachment,
        response: v.object({
          token: v.string(),
          notices: about(v.array(v.string()), "What the user should hear, such as wrong passphrases since last time."),
        }),
        refusals: { 403: "The passphrase is wrong.", 404: "There is no such vault." },
      },
      async ({ caller, body: { vault, passphrase, keyFile } }) => {
        const credentials = { passphrase, keyFile: keyFile === undefined ? undefined : Buffer.from(keyFile, "base64") };
        const location = locate(served, caller.first, vault);
        const { token, notices } = await access.open("integration", location, { op: "unlock", credentials });
        return { token, notices };
      },
    ),
    route(
      {
        name: "lock",
        group,
        method: "POST",
        path: "/v1/lock",
        summary: "Lock the vault",
        description: "It ends this token, and the process that held its keys. Others who have unlocked stay in.",
        guard: access.vault,
      },
      ({ caller }) => caller.lock(),
    ),
  ];
}
