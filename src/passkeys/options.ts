// What a site asks for and what it gets, in WebAuthn's own JSON. Only the members that Coffer acts on are kept.
import * as v from "valibot";

const base64Url = (leastBytes: number, mostBytes: number) =>
  v.pipe(
    v.string(),
    v.minLength(Math.ceil((leastBytes * 4) / 3)),
    v.maxLength(Math.ceil((mostBytes * 4) / 3)),
    v.regex(/^([\w-]{4})*([\w-]{2,3})?$/),
  );
const list = <Item extends v.GenericSchema>(item: Item) => v.optional(v.pipe(v.array(item), v.maxLength(200)), []);
const name = v.pipe(v.string(), v.maxLength(1000));
const word = v.optional(name);

const credentials = list(v.object({ id: base64Url(0, 1023), transports: list(name) }));
const prfInput = base64Url(0, 4096);
const prfInputs = v.object({ first: prfInput, second: v.optional(prfInput) });
const common = { challenge: base64Url(0, 65_536), timeout: v.optional(v.number()) };

export const creationOptions = v.object({
  ...common,
  rp: v.object({ id: word, name }),
  user: v.object({ id: base64Url(1, 64), name, displayName: name }),
  pubKeyCredParams: list(v.object({ type: name, alg: v.number() })),
  excludeCredentials: credentials,
  authenticatorSelection: v.optional(
    v.object({
      authenticatorAttachment: word,
      residentKey: word,
      userVerification: word,
    }),
    {},
  ),
  extensions: v.optional(
    v.object({
      credProps: v.optional(v.boolean()),
      prf: v.optional(v.object({ eval: v.optional(prfInputs), evalByCredential: v.optional(v.never()) })),
    }),
    {},
  ),
});

export const signInOptions = v.pipe(
  v.object({
    ...common,
    rpId: word,
    allowCredentials: credentials,
    userVerification: word,
    extensions: v.optional(
      v.object({
        prf: v.optional(
          v.object({ eval: v.optional(prfInputs), evalByCredential: v.optional(v.record(v.string(), prfInputs)) }),
        ),
      }),
      {},
    ),
  }),
  v.check(({ extensions, allowCredentials }) =>
    Object.keys(extensions.prf?.evalByCredential ?? {}).every((key) => allowCredentials.some(({ id }) => id === key)),
  ),
);

export type CreationOptions = v.InferOutput<typeof creationOptions>;
export type SignInOptions = v.InferOutput<typeof signInOptions>;
export type PrfValues = v.InferOutput<typeof prfInputs>;

interface Answer<Response> {
  id: string;
  rawId: string;
  type: "public-key";
  authenticatorAttachment: "platform";
  response: Response & { clientDataJSON: string; authenticatorData: string };
  clientExtensionResults: { credProps?: { rk: boolean }; prf?: { enabled?: true; results?: PrfValues } };
}

export type Registration = Answer<{
  attestationObject: string;
  publicKey: string;
  publicKeyAlgorithm: number;
  transports: string[];
}>;

export type Assertion = Answer<{ signature: string; userHandle?: string }>;

/** By COSE's numbers: ES256, EdDSA, Ed25519 by its own name, and RS256. */
const ALGORITHMS = new Map<number, "nistp256" | "ed25519" | "rsa">([
  [-7, "nistp256"],
  [-8, "ed25519"],
  [-19, "ed25519"],
  [-257, "rsa"],
]);

/** The site's first choice among those that Coffer makes. A site that names none takes ES256. */
export function algorithmFor({ pubKeyCredParams }: CreationOptions) {
  const wanted = pubKeyCredParams.length > 0 ? pubKeyCredParams : [{ type: "public-key", alg: -7 }];
  for (const { type, alg } of wanted) {
    const algorithm = ALGORITHMS.get(alg);
    if (type === "public-key" && algorithm) return { algorithm, number: alg };
  }
  return undefined;
}

/** WebAuthn takes an unknown word for none. */
export function verificationOf(options: CreationOptions | SignInOptions): "required" | "preferred" | "discouraged" {
  const { userVerification } = "rp" in options ? options.authenticatorSelection : options;
  return userVerification === "required" || userVerification === "discouraged" ? userVerification : "preferred";
}

export const rpIdOf = (options: CreationOptions | SignInOptions) => ("rp" in options ? options.rp.id : options.rpId);
