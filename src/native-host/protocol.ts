import type { Surroundings } from "./vault-link.ts";

/** What one extension speaks. Messages may overlap. */
export type Protocol = (
  surroundings: Surroundings,
  send: (message: object) => void,
) => {
  /** `message` is any JSON. */
  answer(message: unknown): Promise<void>;
  /** For a message that could not be read, and for whatever `answer` throws. */
  refuse(error: unknown): void;
};
