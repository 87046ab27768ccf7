// The orders that agent/serve-control.ts gives.
import * as v from "valibot";
import { CONTROL_PATH, type Note } from "../../agent/serve-control.ts";
import { text } from "../../api/schemas.ts";
import { HttpError } from "../../http/error.ts";
import { bearerToken, type Guard, type Route, route } from "../../http/route.ts";
import type { Access } from "../access.ts";
import type { Questions } from "../questions.ts";
import { digest } from "../tokens.ts";

export function controlRoutes(access: Access, questions: Questions, { token, countersign }: Note): Route[] {
  const guard: Guard<void> = {
    admit(context) {
      if (digest(bearerToken(context) ?? "") !== digest(token)) throw new HttpError(401, "unauthorized", "wrong token");
    },
  };
  const response = v.object({ countersign: v.string(), result: v.unknown() });
  function order<Body extends v.GenericSchema>(
    name: string,
    body: Body,
    carryOut: (body: v.InferOutput<Body>, signal: AbortSignal) => unknown,
  ): Route {
    const path = `${CONTROL_PATH}/${name}`;
    return route(
      { name, path, guard, response, body: body as v.GenericSchema, summary: name, group: "Internal", method: "POST" },
      async (request) => ({ countersign, result: await carryOut(request.body, request.context.req.raw.signal) }),
    );
  }

  return [
    order("invite", v.object({ name: v.string(), file: v.string() }), (first) => access.invite(first)),
    order("lock", v.object({ file: text }), ({ file }) => access.lock("locked from the command line", file)),
    order("status", v.object({}), () => access.privateFiles()),
    order(
      "ask",
      v.object({ wants: v.picklist(["passphrase", "consent"]), text: v.string(), problem: text, file: v.string() }),
      ({ file, ...question }, signal) => questions.ask(question, file, signal),
    ),
  ];
}
