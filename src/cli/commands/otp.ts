import { command } from "../command.ts";
import { withEntry } from "../entries/find-entry.ts";
import { ENTRY_ARGUMENT, ENTRY_OPTIONS, JSON_OPTION } from "../options.ts";
import { count } from "../terminal/text.ts";

export default command({
  summary: "Print an entry's one-time code",
  description:
    'The entry needs a field of type totp: "coffer set PATH --field totp" takes an otpauth:// address, ' +
    "a steam:// secret or a bare Base32 secret. The seconds left go to stderr. " +
    "A counter-based (HOTP) code moves the stored counter on.",
  args: ENTRY_ARGUMENT,
  options: {
    field: { value: "NAME", short: "f", help: "the field that holds the secret" },
    ...ENTRY_OPTIONS,
    ...JSON_OPTION,
  },
  examples: [
    ["coffer otp work/example.org", "the current code"],
    ["coffer copy work/example.org --otp", "the same, to the clipboard"],
  ],
  async run(context, { path }, options) {
    const api = await context.openVault();
    const answer = await withEntry(context, path, options, (entry) =>
      api.otp({ ...entry, field: options.field, advance: true }),
    );
    if (options.json) return context.out.json(answer);
    context.out.line(answer.code);
    context.out.note(
      answer.kind === "hotp" ? `Counter ${answer.counter}` : `${count(answer.secondsLeft, "second")} left`,
      "dim",
    );
  },
});
