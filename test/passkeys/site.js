// A site's side of passkeys: its options, and two independent libraries that verify the answers.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { verifyAuthenticationResponse, verifyRegistrationResponse } from "@simplewebauthn/server";
import { expect } from "vitest";

export const base64Url = (bytes) => Buffer.from(bytes).toString("base64url");
export const CHALLENGE = base64Url("a challenge of some thirty bytes");
export const [ES256, ED25519, RS256] = [-7, -8, -257];

export function creation({ rpId, user = "ada", algorithms = [ES256], selection, ...others } = {}) {
  return {
    rp: { id: rpId, name: "A site" },
    user: { id: base64Url(`id of ${user}`), name: user, displayName: user.toUpperCase() },
    challenge: CHALLENGE,
    pubKeyCredParams: algorithms.map((alg) => ({ type: "public-key", alg })),
    authenticatorSelection: { residentKey: "required", userVerification: "discouraged", ...selection },
    ...others,
  };
}

export const signIn = (options) => ({ challenge: CHALLENGE, userVerification: "discouraged", ...options });
export const naming = (...credentials) => credentials.map(({ id }) => ({ id, type: "public-key" }));

function expectations(origin, rpId = new URL(origin).hostname) {
  return { expectedChallenge: CHALLENGE, expectedOrigin: origin, expectedRPID: rpId, requireUserVerification: false };
}

export async function registered(response, origin, rpId) {
  const { verified, registrationInfo } = await verifyRegistrationResponse({ response, ...expectations(origin, rpId) });
  expect(verified).toBe(true);
  return registrationInfo;
}

export async function signedIn(response, { credential }, origin, rpId, more) {
  const result = await verifyAuthenticationResponse({ response, credential, ...expectations(origin, rpId), ...more });
  expect(result.verified).toBe(true);
  return result.authenticationInfo;
}

/** Each case is `{ rpId, verification, created, signed }`. Returns the algorithms that were verified. */
export function verifiedByFido2(cases) {
  const input = JSON.stringify(cases.map((one) => ({ challenge: CHALLENGE, ...one })));
  const printed = execFileSync("/usr/bin/python3", [join(import.meta.dirname, "fido2_site.py")], { input });
  return String(printed).trim().split("\n").map(Number);
}
