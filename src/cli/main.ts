import { report } from "./failure.ts";
import { runCommand } from "./run.ts";
import { Session } from "./session.ts";
import { COMMANDS } from "./table.ts";

const session = new Session(process.env);

// A stack trace helps no user, and its message might quote a secret.
process.on("uncaughtException", (error) => process.exit(report(session.out, error)));

// With nothing left to do, this spares the time that Node takes to free its memory piece by piece.
process.once("beforeExit", () => process.exit());

void runCommand(session, COMMANDS, process.argv.slice(2)).then((exitCode) => {
  session.close();
  session.privateHolder?.end();
  process.exitCode = exitCode;
});
