import { type RecoveryKit as KitContents, recoveryKitText } from "../../vault/recovery-kit.ts";
import { ShownOnce } from "./shown-once.tsx";

export type Kit = KitContents & { recoveryCode: string };

export function RecoveryKit({ kit, onDone }: { kit: Kit; onDone(): void }) {
  const text = recoveryKitText(kit);
  return (
    <>
      <p>
        If you forget your passphrase, this code is the only way back in. Nobody can reset it for you. Keep the kit away
        from this device: whoever has it and your vault can open it.
      </p>
      <ShownOnce
        label="Recovery code"
        secret={kit.recoveryCode}
        file={{ name: `${kit.name}-recovery-kit.txt`, text }}
        onDone={onDone}
      />
    </>
  );
}
