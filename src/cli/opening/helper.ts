// The way in for a command that another program runs on a person's behalf, as git runs its credential helper.
import type { ClientName } from "../../agent/clients.ts";
import { promptVariables } from "../../agent/prompts/variables.ts";
import type { VaultApi } from "../../api/vault-api.ts";
import type { Context } from "../context.ts";
import { hasGivenPassphrase, keyFilePath, readKeyFile } from "./credentials.ts";
import { unlock } from "./unlock.ts";

interface Helper {
  client: ClientName;
  /** Completes "git asks to …". */
  purpose: string;
  mayUseTerminal?: boolean;
}

/** The vault, with the client's own set of requests. Where there is no terminal, the key holder prompts. */
export async function openForHelper(context: Context, { client, purpose, ...options }: Helper): Promise<VaultApi> {
  const { session, terminal } = context;
  const location = await context.location();
  const keyPath = keyFilePath(context);
  const prompt =
    terminal.available || hasGivenPassphrase(context)
      ? undefined
      : {
          purpose,
          timeout: (await context.config()).values["prompt-timeout"],
          variables: promptVariables(session.env, options),
          keyFile: keyPath ? readKeyFile(keyPath) : undefined,
        };
  const vault = await unlock(context, location, { client, prompt });
  context.defer(vault.close);
  return vault.api;
}
