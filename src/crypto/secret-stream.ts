import { backend } from "#backend";

const HEADER_LENGTH = 24;
const OVERHEAD = 17;

/** Opens one message of libsodium's `secretstream_xchacha20poly1305`. Undefined unless it is authentic. */
export function openSecretStream(key: Uint8Array, header: Uint8Array, message: Uint8Array): Uint8Array | undefined {
  if (header.length !== HEADER_LENGTH || message.length < OVERHEAD) return undefined;
  return backend.streamOpen(key, header, message);
}
