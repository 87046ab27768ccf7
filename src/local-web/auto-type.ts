import { setTimeout as pause } from "node:timers/promises";
import * as v from "valibot";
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
  action: s.count,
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
export async function autoType(open: OpenVault, request: Request, signal: AbortSignal): Promise<void> {
  const typist = findTypist();
  const api = remoteApi((name, params) => open.request({ name, params, action: request.action }));
  await pause(request.delaySeconds * 1000, undefined, { signal });
  await typist.type(keystrokes(await valuesOf(api, request)));
}
