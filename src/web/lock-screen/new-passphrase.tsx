import { useParts } from "../ui/hooks.ts";
import { Checkbox, SecretInput } from "../ui/inputs.tsx";
import { Meter, useStrength } from "../ui/strength.tsx";
import { sentence } from "../ui/text.ts";

/** The inputs for any new passphrase. `read` throws when they disagree; the vault itself refuses a weak one. */
export function useNewPassphrase(label: string, autofocus = false) {
  const [{ passphrase, repeated, allowWeak }, set] = useParts({ passphrase: "", repeated: "", allowWeak: false });
  const strength = useStrength(passphrase);
  const advice = strength?.problem ? sentence(strength.problem) : "Four or five unrelated words make a good one.";
  // A passphrase that is too short is not shown as strong, however random it is.
  const shown = strength?.problem && strength.score > 2 ? ({ score: 2, label: "fair" } as const) : strength;
  const hint = (
    <>
      <Meter strength={shown} />
      {strength && !strength.problem ? "This will do well." : advice}
    </>
  );
  return {
    inputs: (
      <>
        <SecretInput
          label={label}
          hint={hint}
          value={passphrase}
          onChange={(passphrase) => set({ passphrase })}
          required
          autofocus={autofocus}
        />
        <SecretInput label="Type it again" value={repeated} onChange={(repeated) => set({ repeated })} required />
        {strength?.problem && repeated !== "" && (
          <Checkbox label="Use it although it is weak" value={allowWeak} onChange={(allowWeak) => set({ allowWeak })} />
        )}
      </>
    ),
    read(): { passphrase: string; allowWeak: boolean } {
      if (passphrase !== repeated) throw new Error("the two passphrases differ");
      return { passphrase, allowWeak };
    },
  };
}
