// The app's own requests, in the encoding of api/wire.ts. They are no part of the REST API.
import * as v from "valibot";
import * as s from "../../api/schemas.ts";
import { CHANNEL_PATH } from "../../api/serve-channel.ts";
import { decodeMessage, encodeMessage, errorToWire } from "../../api/wire.ts";
import { type Guard, type Route, route } from "../../http/route.ts";
import { isShallow } from "../../vault/encoding.ts";
import { CofferError } from "../../vault/errors.ts";
import { LIMITS } from "../../vault/limits.ts";
import type { Access } from "../access.ts";
import { AutoType, autoType } from "../auto-type.ts";
import { describe, locate, locations, type Offer } from "../offer.ts";

const MESSAGE = { mediaType: "application/octet-stream" };

function message<Caller, Schema extends v.GenericSchema>(
  name: string,
  guard: Guard<Caller>,
  schema: Schema,
  handle: (caller: Caller, params: v.InferOutput<Schema>, signal: () => AbortSignal) => unknown,
): Route {
  const path = `${CHANNEL_PATH}/${name}`;
  const shape = { body: MESSAGE, response: MESSAGE, bodyLimit: LIMITS.unpackedArchive };
  return route(
    { name, path, guard, method: "POST", group: "Internal", summary: name, ...shape },
    async ({ caller, body, context }) => {
      let answer: object;
      try {
        const { success, output } = v.safeParse(schema, decodeMessage(body), { abortEarly: true });
        if (!success) throw new CofferError("invalid", "the message is malformed");
        answer = { result: await handle(caller, output, () => context.req.raw.signal) };
      } catch (error) {
        answer = { error: errorToWire(error) };
      }
      return new Response(encodeMessage(answer), { headers: { "content-type": MESSAGE.mediaType } });
    },
  );
}

const Nothing = v.object({});
const Create = v.object({ ...s.newPassphrase.entries, name: v.string(), allowWeak: s.flag });
const Unlock = v.object({ name: v.string(), credentials: s.credentials, acceptRollback: s.flag });
const Request = v.object({ name: v.string(), params: v.optional(v.custom(isShallow)), ticket: s.count });

export function channelRoutes(access: Access, offer: Offer): Route[] {
  const { visitor, vault } = access;
  return [
    message("vaults", visitor, Nothing, ({ first }) => ({
      vaults: locations(offer, first).map(describe),
      firstName: first.name,
    })),
    message("create", visitor, Create, (_, { name, ...create }) =>
      access.open({ ...offer.placeFor(name), create, forApp: true }),
    ),
    message("unlock", visitor, Unlock, ({ first }, { name, ...wayIn }) =>
      access.open({ ...locate(offer, first, name), ...wayIn, forApp: true }),
    ),
    message("request", vault, Request, async ({ holder, progress }, { ticket, ...request }) => {
      if (ticket === undefined) return holder.call("request", request);
      try {
        return await holder.call("request", request, (step) => progress.set(ticket, step));
      } finally {
        progress.delete(ticket);
      }
    }),
    message("news", vault, Nothing, (open) => open.takeNews()),
    message("keepAlive", vault, Nothing, ({ holder }) => holder.call("keepAlive", undefined)),
    message("autoType", vault, AutoType, ({ api }, request, signal) => autoType(api, request, signal())),
    message("lock", vault, Nothing, (open) => open.lock()),
  ];
}
