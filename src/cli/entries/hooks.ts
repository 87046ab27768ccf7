// The user's hooks. They get the path as an argument, which other processes can read, so hidden entries start none.
import type { Context } from "../context.ts";

/** Set for a hook, so that one that calls Coffer does not start itself again. */
const INSIDE_HOOK = "COFFER_INSIDE_HOOK";

async function run(context: Context, hook: "post-get" | "post-set", path: string, secret: string | Uint8Array) {
  const command = (await context.config()).values[`hooks.${hook}`];
  if (command === "" || context.session.env[INSIDE_HOOK]) return;
  const { runHook } = await import("../../host/hooks.ts");
  const problem = await runHook(command, path, secret, { ...context.session.env, [INSIDE_HOOK]: hook });
  if (problem) context.out.warn(`the ${hook} hook ${problem}`);
}

export async function afterGet(
  context: Context,
  { hidden }: { hidden?: boolean },
  path: string,
  secret: string | Uint8Array,
): Promise<void> {
  if (!hidden) await run(context, "post-get", path, secret);
}

export async function afterSet(context: Context, { hidden, path }: { hidden?: boolean; path: string }): Promise<void> {
  if (!hidden) await run(context, "post-set", path, "");
}
