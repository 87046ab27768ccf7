// Saying beforehand what a command will do to this device's automatic backups.
import type { VaultApi } from "../../api/vault-api.ts";
import type { Context } from "../context.ts";
import { count } from "../terminal/text.ts";

const EFFECTS = {
  erase: "What is erased is also taken out of",
  hide: "What is hidden is also taken out of",
  keys: "The new keys will also seal",
};

export async function warnOfBackups({ out }: Context, api: VaultApi, change: keyof typeof EFFECTS): Promise<void> {
  const { automatic } = await api.backups();
  if (automatic > 0) out.note(`${EFFECTS[change]} this device's ${count(automatic, "automatic backup")}.`);
}
