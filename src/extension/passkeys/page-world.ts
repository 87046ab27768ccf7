// Runs in the page's own world, where it stands in for navigator.credentials. The page can change all of it, so it
// decides nothing: it passes requests on, and gives the browser whatever Coffer does not answer.
import { credentialFrom, optionsAsJson } from "./credential.ts";
import { ANSWERED, ASKED, type Verdict, WITHDRAWN } from "./wire.ts";

type Kind = "create" | "get";
type Options = CredentialCreationOptions & CredentialRequestOptions;
type BrowsersOwn = (options: Options | undefined) => Promise<Credential | null>;

const REASONS = {
  NotAllowedError: "The operation either timed out or was not allowed.",
  InvalidStateError: "The authenticator already has one of the excluded credentials.",
};

let lastId = 0;

function askCoffer(kind: Kind, { publicKey, mediation }: Options, signal: AbortSignal | undefined): Promise<Verdict> {
  const id = ++lastId;
  const listening = new AbortController();
  const send = (type: string, more?: object) =>
    dispatchEvent(new CustomEvent(type, { detail: JSON.stringify({ id, ...more }), cancelable: true }));
  return new Promise<Verdict>((resolve, reject) => {
    const hear = (event: Event) => {
      const answer = JSON.parse((event as CustomEvent).detail);
      if (answer.id === id) resolve(answer.verdict);
    };
    const withdraw = () => {
      send(WITHDRAWN);
      reject(signal?.reason);
    };
    addEventListener(ANSWERED, hear, { signal: listening.signal });
    try {
      signal?.addEventListener("abort", withdraw, { signal: listening.signal });
      // Our other script cancels the event to say that it is there.
      const isUnheard = send(ASKED, { kind, mediation, options: optionsAsJson(publicKey as never) });
      if (isUnheard) resolve({ handOver: true });
    } catch {
      // The browser says best what is wrong with the options.
      resolve({ handOver: true });
    }
  }).finally(() => listening.abort());
}

function carryOut(verdict: Verdict, handOver: () => Promise<Credential | null>) {
  if ("refusal" in verdict) throw new DOMException(REASONS[verdict.refusal], verdict.refusal);
  return "credential" in verdict ? credentialFrom(verdict.credential) : handOver();
}

/** The browser goes on offering its own passkeys at the field. The first that the user picks wins. */
async function offerBoth(options: Options, browsersOwn: BrowsersOwn): Promise<Credential | null> {
  const race = new AbortController();
  const signal = AbortSignal.any(options.signal ? [race.signal, options.signal] : [race.signal]);
  const browsers = browsersOwn({ ...options, signal });
  const ours = askCoffer("get", options, signal).then((verdict) => carryOut(verdict, () => browsers));
  try {
    return await Promise.race([ours, browsers.catch(() => ours)]);
  } finally {
    race.abort();
  }
}

async function answer(kind: Kind, options: Options, browsersOwn: BrowsersOwn): Promise<Credential | null> {
  options.signal?.throwIfAborted();
  if (kind === "get" && options.mediation === "conditional") return offerBoth(options, browsersOwn);
  return carryOut(await askCoffer(kind, options, options.signal), () => browsersOwn(options));
}

function standIn(): void {
  for (const kind of ["create", "get"] as const) {
    const original = CredentialsContainer.prototype[kind];
    CredentialsContainer.prototype[kind] = function (this: CredentialsContainer, options?: Options) {
      const browsersOwn: BrowsersOwn = (given) => original.call(this, given);
      // `uiMode` asks for an answer that tells at once whether there is a passkey.
      return options?.publicKey && !("uiMode" in options) ? answer(kind, options, browsersOwn) : browsersOwn(options);
    };
  }
  // Sites ask these before they offer passkeys at all.
  const capabilities = PublicKeyCredential.getClientCapabilities?.bind(PublicKeyCredential);
  PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable = async () => true;
  PublicKeyCredential.isConditionalMediationAvailable = async () => true;
  PublicKeyCredential.getClientCapabilities = async () => ({
    ...(await capabilities?.()),
    conditionalGet: true,
    passkeyPlatformAuthenticator: true,
    userVerifyingPlatformAuthenticator: true,
    "extension:credProps": true,
    "extension:prf": true,
  });
}

// It exists in secure contexts only.
if (globalThis.PublicKeyCredential) standIn();
