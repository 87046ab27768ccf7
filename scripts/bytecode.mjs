import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { build } from "rolldown";
import { ROOT } from "./project.mjs";

/** Stores bytecode for the launcher, src/cli/coffer.ts. Only the native packages' wrappers are on a quick path. */
export async function writeBytecode(dir, chunks) {
  const { output } = await build({ cwd: ROOT, input: "src/cli/code-cache.ts", platform: "node", write: false });
  const { cacheFolder, compileChunk } = await import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);
  const folder = join(dir, cacheFolder());
  mkdirSync(folder);
  for (const { fileName, moduleIds, code } of chunks) {
    const holds = (pattern) => moduleIds.some((id) => pattern.test(id));
    if (code.startsWith("#!") || holds(/node_modules.(?!sodium-native|which-runtime|better-sqlite3)/)) continue;
    // V8 would leave each function to its first call. The flag goes back before the cache records the flags in force.
    // Few of libsodium's functions are ever called, and loading bytecode for the rest would take longer.
    if (!holds(/node_modules.sodium-native/)) setFlagsFromString("--no-lazy");
    const script = compileChunk(dir, fileName);
    setFlagsFromString("--lazy");
    writeFileSync(join(folder, `${fileName}.bin`), script.createCachedData());
  }
}
