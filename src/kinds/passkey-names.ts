// Apart from passkey.ts, so that telling whether an entry has a passkey loads no cryptography.

/** Whether a field has one of the names under which a passkey's private key is stored. */
export function mayHoldPasskey({ name }: { name: string }): boolean {
  return /^(passkey|KPEX_PASSKEY_PRIVATE_KEY_PEM)$/i.test(name);
}
