// Between WebAuthn's objects and its JSON, in the page's own world.
import type { Assertion, PrfValues, Registration } from "../../passkeys/options.ts";

/** Throws for anything but bytes, as the browser would. */
function encode(source: BufferSource): string {
  const bytes = ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(ArrayBuffer.prototype.slice.call(source, 0));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function decode(text: string): ArrayBuffer {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (one) => one.charCodeAt(0)).buffer;
}

const descriptors = (list: PublicKeyCredentialDescriptor[] = []) =>
  Array.from(list, ({ id, transports }) => ({ id: encode(id), transports }));

const prfInputs = ({ first, second }: AuthenticationExtensionsPRFValues) => ({
  first: encode(first),
  second: second && encode(second),
});

/** Members that we do not know may hold anything, so they are left out. */
export function optionsAsJson(options: PublicKeyCredentialCreationOptions & PublicKeyCredentialRequestOptions): object {
  const { rp, rpId, user, pubKeyCredParams, authenticatorSelection, userVerification, timeout } = options;
  const { credProps, prf } = options.extensions ?? {};
  const byCredential = prf?.evalByCredential && Object.entries(prf.evalByCredential);
  return {
    ...{ rp, rpId, pubKeyCredParams, authenticatorSelection, userVerification },
    timeout: Number(timeout) || undefined,
    challenge: encode(options.challenge),
    user: user && { id: encode(user.id), name: user.name, displayName: user.displayName },
    allowCredentials: descriptors(options.allowCredentials),
    excludeCredentials: descriptors(options.excludeCredentials),
    extensions: {
      credProps: Boolean(credProps),
      prf: prf && {
        eval: prf.eval && prfInputs(prf.eval),
        evalByCredential: byCredential && Object.fromEntries(byCredential.map(([id, one]) => [id, prfInputs(one)])),
      },
    },
  };
}

/** The interface's own getters and methods work only on the browser's objects, so each is shadowed. */
function instance<T>({ prototype }: { prototype: T }, members: Record<keyof T, unknown>): T {
  return Object.setPrototypeOf(members, prototype as object);
}

function responseFrom({ response }: Registration | Assertion): AuthenticatorResponse {
  const clientDataJSON = decode(response.clientDataJSON);
  if ("signature" in response) {
    return instance(AuthenticatorAssertionResponse, {
      clientDataJSON,
      authenticatorData: decode(response.authenticatorData),
      signature: decode(response.signature),
      userHandle: response.userHandle ? decode(response.userHandle) : null,
    });
  }
  return instance(AuthenticatorAttestationResponse, {
    clientDataJSON,
    attestationObject: decode(response.attestationObject),
    getAuthenticatorData: () => decode(response.authenticatorData),
    getPublicKey: () => decode(response.publicKey),
    getPublicKeyAlgorithm: () => response.publicKeyAlgorithm,
    getTransports: () => [...response.transports],
  });
}

const prfOutputs = ({ first, second }: PrfValues) => ({
  first: decode(first),
  ...(second && { second: decode(second) }),
});

export function credentialFrom(json: Registration | Assertion): PublicKeyCredential {
  return instance(PublicKeyCredential, {
    id: json.id,
    rawId: decode(json.rawId),
    type: json.type,
    authenticatorAttachment: json.authenticatorAttachment,
    response: responseFrom(json),
    getClientExtensionResults() {
      const { prf, ...others } = structuredClone(json.clientExtensionResults);
      return prf ? { ...others, prf: prf.results ? { ...prf, results: prfOutputs(prf.results) } : prf } : others;
    },
    toJSON: () => structuredClone(json),
  });
}
