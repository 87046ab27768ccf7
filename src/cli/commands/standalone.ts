import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";
import { standalonePage } from "../web-files.ts";

export default command({
  summary: "Write the web app as one HTML file",
  description:
    "The file holds no vault and may not use the network. It works from a disk or from any static host, " +
    'opens what "coffer backup" writes, and saves what "coffer merge" takes.',
  options: { out: { value: "FILE", completes: "file", help: "where to write it" } },
  examples: [["coffer standalone --out coffer.html", "make the file, to open in a browser"]],
  async run(context, _, { out }) {
    if (out === undefined) throw new CofferError("invalid", "a file is needed", { hint: "add --out coffer.html" });
    const { checkDestination, saveFile } = await import("../terminal/save-file.ts");
    await checkDestination(context, out);
    saveFile(out, standalonePage());
    context.out.note(`Wrote ${out}. Open it in a browser.`);
  },
});
