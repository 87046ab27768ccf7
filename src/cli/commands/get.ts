import { command } from "../command.ts";
import { withEntry } from "../entries/find-entry.ts";
import { afterGet } from "../entries/hooks.ts";
import { ENTRY_ARGUMENT, ENTRY_OPTIONS } from "../options.ts";
import { safeLines } from "../terminal/text.ts";

export default command({
  summary: "Print a password, or another field",
  description:
    "A terminal is shown control characters as escapes, and a binary value as Base64, unless --raw is given.",
  args: ENTRY_ARGUMENT,
  options: {
    field: { value: "NAME", short: "f", help: "the field to print instead of password" },
    raw: { help: "print exactly the stored bytes, without a newline" },
    base64: { help: "print the stored bytes as Base64" },
    ...ENTRY_OPTIONS,
  },
  examples: [
    ["coffer get work/example.org", "print the password"],
    ["coffer get work/example.org --field username", "print the user name"],
    ["coffer get tls --field key --raw > tls.key", "get a file back, byte for byte"],
  ],
  async run(context, { path }, options) {
    const { out } = context;
    const api = await context.openVault();
    const {
      path: found,
      type,
      value,
    } = await withEntry(context, path, options, (ref) => api.get({ ...ref, field: options.field }));
    const bytes = Buffer.from(value, type === "binary" ? "base64" : "utf8");
    const ending = options.raw ? "" : "\n";
    if (options.base64) {
      out.data(bytes.toString("base64") + ending);
    } else if (!options.raw && (type === "binary" || safeLines(value) !== value) && out.isTerminal) {
      out.line(safeLines(value));
      out.note(`Shown ${type === "binary" ? "as Base64" : "with escapes"}; --raw gives the bytes themselves.`);
    } else {
      out.data(Buffer.concat([bytes, Buffer.from(ending)]));
    }
    await afterGet(context, options, found, bytes);
  },
});
