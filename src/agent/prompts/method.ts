import type { Question, Reply } from "../../api/serve-channel.ts";
import type { Config } from "../../host/config/config.ts";

export interface PromptContext {
  /** The key holder's environment, with the client's display and terminal. */
  env: NodeJS.ProcessEnv;
  /** The vault that it is about. */
  file: string;
  config: Config;
  /** Takes the question away again. */
  signal: AbortSignal;
}

/** One way to put a question to a person. Undefined where it cannot, so that the next is tried. */
export type PromptMethod = (question: Question, context: PromptContext) => Promise<Reply | undefined>;

export function hasDisplay(env: NodeJS.ProcessEnv): boolean {
  return process.platform === "darwin" || process.platform === "win32" || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
}
