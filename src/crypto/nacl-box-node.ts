// NaCl's box between two short-lived key pairs, which KeePassXC-Browser's protocol is built on.
import sodium from "sodium-native";
import { randomBytes } from "./random.ts";

export const BOX_KEY_LENGTH = 32;
export const BOX_NONCE_LENGTH = 24;
const TAG = 16;

export class NaclBox {
  readonly publicKey = new Uint8Array(BOX_KEY_LENGTH);
  readonly #secretKey = randomBytes(BOX_KEY_LENGTH);
  readonly #peer: Uint8Array;

  constructor(peer: Uint8Array) {
    this.#peer = peer;
    sodium.crypto_scalarmult_base(this.publicKey, this.#secretKey);
  }

  /** The protocol fixes the nonce. */
  seal(plaintext: Uint8Array, nonce: Uint8Array): Uint8Array {
    const sealed = new Uint8Array(plaintext.length + TAG);
    sodium.crypto_box_easy(sealed, plaintext, nonce, this.#peer, this.#secretKey);
    return sealed;
  }

  open(sealed: Uint8Array, nonce: Uint8Array): Uint8Array | undefined {
    if (sealed.length < TAG) return undefined;
    const plaintext = new Uint8Array(sealed.length - TAG);
    return sodium.crypto_box_open_easy(plaintext, sealed, nonce, this.#peer, this.#secretKey) ? plaintext : undefined;
  }
}
