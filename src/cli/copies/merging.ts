import type { ParamsOf, VaultApi } from "../../api/vault-api.ts";
import { hasCode } from "../../vault/errors.ts";
import type { MergeReport } from "../../vault/types.ts";
import type { Context } from "../context.ts";
import { askOtherCredentials, askSlotsToKeep, type KeyAnswers } from "../keys/questions.ts";
import { count } from "../terminal/text.ts";
import { fromCopy, readCopy } from "./copies.ts";

/** Merges the copy in `file`, asking what only the user can answer about its keys. */
export async function mergeFile(
  context: Context,
  api: VaultApi,
  file: string,
  answers: KeyAnswers = {},
): Promise<MergeReport> {
  const pack = await readCopy(file);
  const choices: Omit<ParamsOf<"merge">, "pack"> = {};
  for (;;) {
    try {
      return await fromCopy(file, () => api.merge({ pack, ...choices }, context.out.progress));
    } catch (error) {
      if (hasCode(error, "keys-changed") && !choices.credentials)
        choices.credentials = await askOtherCredentials(context, answers, file);
      else if (hasCode(error, "confirm-slots") && !choices.keepSlots) {
        choices.keepSlots = await askSlotsToKeep(context, error.details.slots ?? [], answers);
      } else throw error;
    }
  }
}

export function describeMerge(file: string, { added, changed, purged, conflicts, other, keys }: MergeReport): string[] {
  const hidden = other > 0 ? ", and settings or hidden data" : "";
  return [
    added + changed + purged + other === 0
      ? `${file} holds no change that this vault lacks.`
      : `Merged ${file}: ${added} added, ${changed} changed, ${purged} erased${hidden}.`,
    keys === "adopted" && "Its keys are newer, and are now this vault's too.",
    keys === "joined" && "The keys of both copies were joined under a new vault key.",
    conflicts > 0 &&
      `${count(conflicts, "entry")} changed on both sides. Both values are kept: see "coffer conflicts".`,
  ].filter((line) => line !== false);
}
