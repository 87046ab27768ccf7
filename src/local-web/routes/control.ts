// The orders that running.ts gives.
import * as v from "valibot";
import { HttpError } from "../../http/error.ts";
import { bearerToken, type Guard, type Route, route } from "../../http/route.ts";
import type { Access } from "../access.ts";
import { CONTROL_PATH, type Note } from "../running.ts";
import { digest } from "../tokens.ts";

export function controlRoutes(access: Access, { token, countersign }: Note): Route[] {
  const guard: Guard<void> = {
    admit(context) {
      if (digest(bearerToken(context) ?? "") !== digest(token)) throw new HttpError(401, "unauthorized", "wrong token");
    },
  };
  const response = v.object({ countersign: v.string(), result: v.unknown() });
  const declare = (name: string, summary: string) =>
    ({ name, summary, group: "Internal", method: "POST", path: `${CONTROL_PATH}/${name}`, guard, response }) as const;

  return [
    route(
      { ...declare("invite", "Make a fresh address"), body: v.object({ name: v.string(), file: v.string() }) },
      ({ body }) => ({ countersign, result: access.invite(body) }),
    ),
    route(
      { ...declare("lock", "Lock for everyone"), body: v.object({ file: v.optional(v.string()) }) },
      async ({ body }) => ({ countersign, result: await access.lock("locked from the command line", body.file) }),
    ),
  ];
}
