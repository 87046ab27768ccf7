import { Interrupted } from "../failure.ts";

/** A wait that Ctrl-C cancels, also where that key does not end the process, as in the shell. */
export function pause(milliseconds: number): Promise<void> {
  return new Promise((resume, cancel) => {
    const interrupt = () => {
      clearTimeout(timer);
      cancel(new Interrupted());
    };
    const timer = setTimeout(() => {
      process.off("SIGINT", interrupt);
      resume();
    }, milliseconds);
    process.once("SIGINT", interrupt);
  });
}
