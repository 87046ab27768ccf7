// The one simulated process that is running. The stand-ins for Node and for the native packages act on it.

/** `process` is set by `Computer` for the length of a command. */
export const current = { process: undefined };

/** For what Coffer asked of a stand-in and it cannot do. Coffer may catch the error, so it is noted as well. */
export function unsupported(what) {
  const error = new Error(`The exploration has no stand-in for ${what}: add one in explore/machine.`);
  current.process.fault ??= error;
  return error;
}

/** A module with these members, in which every other function of the real one fails loudly. */
export function standIn(name, real, members) {
  const missing = (member) => () => {
    throw unsupported(`${name}'s ${member}`);
  };
  const rest = Object.keys(real).map((key) => [key, typeof real[key] === "function" ? missing(key) : real[key]]);
  return { ...Object.fromEntries(rest), ...members };
}
