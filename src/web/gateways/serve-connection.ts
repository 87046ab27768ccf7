import { CHANNEL_PATH } from "../../api/serve-channel.ts";
import { decodeMessage, encodeMessage, errorFromWire, type WireError } from "../../api/wire.ts";
import { CofferError } from "../../vault/errors.ts";

export class Unreachable extends CofferError {
  constructor() {
    super("failed", '"coffer serve" has stopped', {
      hint: 'run it again, or "coffer lock" to lock what it left unlocked',
    });
  }
}

export interface Sending extends Pick<RequestInit, "signal" | "keepalive"> {
  token: string;
  /** The error for a token that is refused. */
  unauthorized(message: string): CofferError;
}

export async function send<T>(name: string, params: object, { token, unauthorized, ...options }: Sending): Promise<T> {
  const unreachable = () => Promise.reject(new Unreachable());
  const response = await fetch(`${CHANNEL_PATH}/${name}`, {
    ...options,
    method: "POST",
    headers: { authorization: `Bearer ${token}` },
    body: encodeMessage(params),
    cache: "no-store",
    credentials: "omit",
    redirect: "error",
  }).catch(unreachable);
  if (!response.ok) {
    const { error } = await response.json().catch(unreachable);
    throw response.status === 401 ? unauthorized(error.message) : new CofferError("failed", error.message);
  }
  const { result, error } = decodeMessage(new Uint8Array(await response.arrayBuffer().catch(unreachable)));
  if (error) throw errorFromWire(error as WireError);
  return result as T;
}
