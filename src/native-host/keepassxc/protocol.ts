// KeePassXC-Browser's protocol, written from keepassxc-protocol.md in that project: an exchange of keys, then boxed JSON.
import * as s from "../../api/schemas.ts";
import { fromBase64, fromUtf8, toBase64, utf8 } from "../../crypto/bytes.ts";
import { BOX_KEY_LENGTH, BOX_NONCE_LENGTH, NaclBox } from "../../crypto/nacl-box-node.ts";
import type { Protocol } from "../protocol.ts";
import { VaultLink } from "../vault-link.ts";
import { type Action, actionsFor } from "./actions.ts";
import { failureOf, ProtocolFailure } from "./failures.ts";

/** The extension turns features on by KeePassXC's version. This one has the generator, and no passkeys. */
const SUCCESS = { version: "2.7.0", success: "true" };

const ADDRESSED = s.object({ action: s.string(), requestID: s.text });
const ENVELOPE = s.object({
  nonce: s.string(),
  clientID: s.string(),
  publicKey: s.text,
  message: s.text,
  triggerUnlock: s.optional(s.json),
});

interface Peer {
  clientID: string;
  box: NaclBox;
  actions: Record<string, Action>;
}

/** An answer's nonce is the request's, counted up as a little-endian number. */
function following(nonce: Uint8Array): Uint8Array {
  const first = nonce.findIndex((byte) => byte !== 255);
  return Uint8Array.from(nonce, (byte, index) => (first < 0 || index <= first ? byte + 1 : byte));
}

function opened(box: NaclBox, message: string, nonce: Uint8Array): unknown {
  const plaintext = box.open(fromBase64(message) ?? new Uint8Array(0), nonce);
  try {
    return JSON.parse((plaintext && fromUtf8(plaintext)) ?? "");
  } catch {
    throw new ProtocolFailure("undecryptable", "the message cannot be decrypted");
  }
}

const speak: Protocol = (surroundings, send) => {
  const link = new VaultLink(surroundings, "keepassxc");
  let peer: Peer | undefined;

  // Finding the vault unlocked at the start is no news.
  const started = link.isUnlocked().catch(() => false);
  void started.then(() => {
    link.onEvent = (event) => event !== "changed" && send({ action: `database-${event}` });
  });

  async function answer(action: string, envelope: unknown): Promise<object> {
    const { clientID, publicKey = "", message, triggerUnlock, ...rest } = s.checked("the message", ENVELOPE, envelope);
    const asked = fromBase64(rest.nonce);
    if (asked?.length !== BOX_NONCE_LENGTH) throw new ProtocolFailure("malformed", "the nonce is not 24 bytes");
    const nonce = toBase64(following(asked));

    if (action === "change-public-keys") {
      const key = fromBase64(publicKey);
      if (key?.length !== BOX_KEY_LENGTH) throw new ProtocolFailure("bad-keys", "the public key is not 32 bytes");
      peer = { clientID, box: new NaclBox(key), actions: actionsFor(link, surroundings) };
      return { ...SUCCESS, nonce, publicKey: toBase64(peer.box.publicKey) };
    }

    if (peer?.clientID !== clientID) throw new ProtocolFailure("no-keys", "no keys have been exchanged");
    const { box, actions } = peer;
    const run = Object.hasOwn(actions, action) && actions[action];
    if (!run) throw new ProtocolFailure("unknown-action", "Coffer does not do that for KeePassXC-Browser");
    // That one request is sent with nothing in a box.
    const params = action === "generate-password" && !message ? {} : opened(box, message ?? "", asked);
    await started;
    if (String(triggerUnlock) === "true" && !(await link.isUnlocked()))
      await link.unlock({ purpose: "unlock the vault" });
    const result = utf8(JSON.stringify({ ...(await run(params)), ...SUCCESS, nonce }));
    return { nonce, message: toBase64(box.seal(result, following(asked))) };
  }

  return {
    async answer(message) {
      const addressed = s.checked("the message", ADDRESSED, message);
      try {
        send({ ...addressed, ...(await answer(addressed.action, message)) });
      } catch (error) {
        send({ ...addressed, ...failureOf(error) });
      }
    },
    refuse: (error) => send(failureOf(error)),
  };
};

export default speak;
