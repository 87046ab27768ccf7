// How a request is declared. The declarations themselves are in requests/, a file for each topic.
import type * as v from "valibot";
import type { OnProgress } from "../vault/types.ts";
import type * as schemas from "./schemas.ts";
import type { Session } from "./session.ts";

/** What a request can give away: single secrets, or all of them. The `ask-before-*` settings guard each. */
export type Exposure = "reveal" | "export";

/** What the key holder must know of a request before it runs it. Each is false unless it is declared. */
export interface Effects {
  exposes: Exposure | false;
  /** It may write to the vault. */
  changes: boolean;
  /** The key holder asks for the passphrase again, whatever the settings say. */
  needsPassphrase: boolean;
  /** It may reach a server, and then does so with its caller's proxy and certificate authorities. */
  usesNetwork: boolean;
}

/** An effect is a constant, or depends on the parameters. */
type DeclaredEffects<Params> = {
  [Name in keyof Effects]?: Effects[Name] | ((params: Params) => Effects[Name] | undefined);
};

export interface Request<Params = never, Answer = unknown> extends DeclaredEffects<Params> {
  /** The parameters. The schemas are passed in, so that a process which checks no request never loads them. */
  takes?(s: typeof schemas): v.ObjectEntries;
  run(session: Session, params: Params, onProgress?: OnProgress): Answer | Promise<Answer>;
}

type ParamsOf<Shape extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<Shape, undefined>>;

/** Declares a request. The type of its parameters follows from `takes`, and that of its answer from `run`. */
export function request<Answer, Shape extends v.ObjectEntries = Record<never, never>>(
  declaration: { takes?(s: typeof schemas): Shape } & Omit<Request<ParamsOf<Shape>, Answer>, "takes">,
): Request<ParamsOf<Shape>, Answer> {
  return declaration;
}
