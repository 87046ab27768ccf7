import { setTimeout as pause } from "node:timers/promises";
import * as v from "valibot";
import type { RequestOrder } from "../agent/protocol.ts";
import * as s from "../api/schemas.ts";
import type { VaultApi } from "../api/vault-api.ts";
import { remoteApi } from "../api/wire.ts";
import { findTypist, keystrokes } from "../host/typing/typing.ts";
import { CofferError } from "../vault/errors.ts";
import type { OpenVault } from "./open-vault.ts";

export const AutoType = v.object({
  ...s.scope,
  entry: v.string(),
  what: v.union([v.literal("login"), v.object({ field: v.string() })]),
  delaySeconds: v.pipe(v.number(), v.minValue(0), v.maxValue(60)),
});

type Request = v.InferOutput<typeof AutoType>;

async function valuesOf(api: VaultApi, { what, entry, hidden }: Request): Promise<string[]> {
  const field = what === "login" ? undefined : what.field;
  const { type, value } = await api.get({ entry, hidden, field });
  if (type === "totp") return [(await api.otp({ entry, hidden, field, advance: true })).code ?? ""];
  if (what !== "login") return [value];
  const [summary] = await api.find({ entry, hidden });
  if (!summary?.username) throw new CofferError("not-found", "this entry has no user name");
  return [summary.username, value];
}

/** The values are read after the wait, so a vault that was locked meanwhile types nothing. */
export async function autoType(
  open: OpenVault,
  { proof, action, ...request }: Request & Pick<RequestOrder, "proof" | "action">,
  signal: AbortSignal,
): Promise<void> {
  const typist = findTypist();
  const api = remoteApi((name, params) => open.request({ name, params, proof, action }));
  // A missing passphrase must show now, while the user is still in the app's window.
  await api.show({ entry: request.entry, hidden: request.hidden, reveal: true });
  await pause(request.delaySeconds * 1000, undefined, { signal });
  await typist.type(keystrokes(await valuesOf(api, request)));
}
