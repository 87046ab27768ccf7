// A person at the key holder's prompts, played by a script in the place of askpass.
import { chmodSync, readFileSync } from "node:fs";
import { PASSPHRASE } from "../support/home.js";

export function personAtPrompts(home) {
  const script = `#!/bin/sh
printf '%s\\0' "$1" >> '${home.path("asked")}'
read -r answer < '${home.path("answer")}'
[ "$answer" = yes ] && echo '${PASSPHRASE}'`;
  const SSH_ASKPASS = home.write("bin/askpass", script);
  chmodSync(SSH_ASKPASS, 0o700);
  home.write("asked", "");
  return {
    env: { SSH_ASKPASS, WAYLAND_DISPLAY: "none" },
    agrees: () => home.write("answer", "yes\n"),
    refuses: () => home.write("answer", "no\n"),
    /** The questions since the last call. */
    asked() {
      const questions = readFileSync(home.path("asked"), "utf8").split("\0").slice(0, -1);
      home.write("asked", "");
      return questions;
    },
  };
}
