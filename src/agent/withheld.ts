// A private key never reaches the browser, though its popup may read an entry's other fields.
import type { CheckedRequest } from "../api/check-request.ts";
import { mayHoldPasskey } from "../kinds/passkey-names.ts";

/** Whether the answer would hold a passkey's key, or tell something of it, as a search of concealed values does. */
export function betraysPasskey(request: CheckedRequest, answer: unknown): boolean {
  if (request.name === "get") return mayHoldPasskey(answer as { name: string });
  return (request.name === "show" || request.name === "list") && request.exposes !== false;
}
