// What `sync` and `merge` ask when another copy of the vault has other keys.
import { CofferError, type ErrorDetails } from "../../vault/errors.ts";
import { foldPath, shortId } from "../../vault/path.ts";
import type { Passphrase } from "../../vault/types.ts";
import type { Context } from "../context.ts";
import { keyFilePath, readKeyFile, readSecret } from "../opening/credentials.ts";
import type { Options, OptionValues } from "../parameters.ts";

export const KEY_CHANGE_OPTIONS = {
  newKeyFile: { value: "FILE", completes: "file", help: "the key file that was set on the other copy" },
  keep: { value: "LABEL", repeat: true, help: "a key to keep, when both copies have changed theirs" },
} as const satisfies Options;

export type KeyAnswers = OptionValues<typeof KEY_CHANGE_OPTIONS>;
type Slots = NonNullable<ErrorDetails["slots"]>;

export async function askOtherCredentials(context: Context, answers: KeyAnswers, copy: string): Promise<Passphrase> {
  const path = answers.newKeyFile ?? keyFilePath(context);
  const keyFile = path === undefined ? undefined : readKeyFile(path);
  const passphrase = await readSecret(context, "COFFER_NEW_PASSPHRASE", `Passphrase that was set on ${copy}`);
  return { passphrase, keyFile };
}

const describe = ({ id, label, kind }: Slots[number]) =>
  `${kind === "recovery" ? "recovery code" : kind} "${label}" (${shortId(id)})`;

/** `--yes` does not answer this: someone who was removed could have planted one of these keys. */
export async function askSlotsToKeep(
  { terminal, out }: Context,
  slots: Slots,
  { keep }: KeyAnswers,
): Promise<string[]> {
  const hint = `name each one to keep with --keep: ${slots.map(describe).join(", ")}`;
  if (keep) {
    return keep.map((name) => {
      const [slot, ...more] = slots.filter(
        ({ id, label }) => foldPath(label) === foldPath(name) || shortId(id) === name || id === name,
      );
      if (!slot) throw new CofferError("not-found", `no key "${name}" can be kept`, { hint });
      // A planted key can bear the label of a real one.
      if (more.length > 0) throw new CofferError("ambiguous", `several keys are called "${name}"; use ids`, { hint });
      return slot.id;
    });
  }
  if (!terminal.available) {
    throw new CofferError("confirm-slots", "the ways into the vault were changed on both copies", { hint });
  }
  out.note("The ways into the vault were changed on both copies. Keep only those that you recognise.");
  const kept = [];
  for (const slot of slots) if (await terminal.agree(`Keep the ${describe(slot)}?`, true)) kept.push(slot.id);
  return kept;
}
