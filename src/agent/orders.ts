// The shape that every order must have. The key holder trusts nothing that it is sent, and repeats none of it.
import * as v from "valibot";
import * as s from "../api/schemas.ts";
import { CofferError } from "../vault/errors.ts";
import { CLIENTS } from "./clients.ts";
import type { Order } from "./protocol.ts";

const file = v.string();
const variables = v.record(v.string(), v.string());
const network = v.optional(variables);
const opening = { file, name: v.string(), variables, network };
const prompt = v.object({ purpose: v.string(), variables, keyFile: v.optional(s.bytes) });

const ORDER: v.GenericSchema<unknown, Order> = v.variant("op", [
  v.object({
    op: v.literal("request"),
    file,
    name: v.string(),
    params: v.optional(v.unknown()),
    proof: v.optional(v.object(s.passphrase)),
    prompt: v.optional(prompt),
    action: s.count,
    guarded: v.optional(v.array(v.picklist(["reveal", "export"]))),
    passive: s.flag,
    network,
  }),
  v.object({ op: v.literal("hello"), client: v.picklist(Object.keys(CLIENTS)) }),
  v.object({
    op: v.literal("unlock"),
    ...opening,
    credentials: v.optional(s.credentials),
    prompt: v.optional(prompt),
    acceptRollback: s.flag,
  }),
  v.object({ op: v.literal("create"), ...opening, passphrase: s.newPassphrase, allowWeak: s.flag }),
  v.object({ op: v.literal("lock"), file: s.text }),
  v.object({ op: v.literal("status") }),
  v.object({ op: v.literal("consent"), file, prompt }),
  v.object({ op: v.picklist(["watch", "use", "isUsedElsewhere"]), file }),
]);

export function checkOrder(message: unknown): Order {
  const { success, output } = v.safeParse(ORDER, message, { abortEarly: true });
  if (!success) throw new CofferError("invalid", "the agent takes no such order");
  return output;
}
