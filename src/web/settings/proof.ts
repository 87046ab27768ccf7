import { useCredentials } from "../lock-screen/credentials.tsx";
import { DEMO_PASSPHRASE, useVault } from "../session/context.ts";
import { useRequest } from "../ui/hooks.ts";

/** Asks again for what opens this vault. The demo vault has nothing to ask for. */
export function useProof(label?: string): ReturnType<typeof useCredentials> {
  const { api, name, recovered } = useVault();
  const needsKeyFile = useRequest(() => api.info(), []).value?.slots.some((slot) => slot.needsKeyFile) ?? false;
  const credentials = useCredentials({ label, needsKeyFile, recovering: recovered });
  return name === undefined
    ? { ...credentials, inputs: null, read: async () => ({ passphrase: DEMO_PASSPHRASE }) }
    : credentials;
}
