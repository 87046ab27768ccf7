// Bundles the targets with the sources, and puts the hooks of hooks.js around a few of the sources' functions.
import { join, relative } from "node:path";
import { build } from "rolldown";
import { manifest, ROOT } from "../scripts/project.mjs";

const HOOKED = {
  "src/crypto/argon2.ts": { argon2: "remembered" },
  "src/crypto/foreign.ts": {
    pbkdf2: "remembered",
    sha256Rounds: "remembered",
    scrypt: "remembered",
    aesCbcDecrypt: "tampered",
    aesGcmDecrypt: "tampered",
  },
  "src/crypto/foreign-ciphers.ts": {
    aesRounds: "remembered",
    argon2Version10: "remembered",
    aesGcmSivDecrypt: "tampered",
  },
  "src/crypto/secret-stream.ts": { openSecretStream: "tampered" },
  "src/formats/one-password/opdata.ts": { openOpdata: "tampered" },
  "src/formats/source/archive.ts": { gunzip: "tampered" },
};

function transform(source, id) {
  const hooks = HOOKED[relative(ROOT, id)];
  if (!hooks) return undefined;
  let code = `import * as hooks from ${JSON.stringify(join(ROOT, "fuzz/hooks.js"))};${source}`;
  for (const [name, hook] of Object.entries(hooks)) {
    const declaration = new RegExp(`export ((?:async )?function ${name})\\(`);
    if (!declaration.test(code)) throw new Error(`${id} no longer exports ${name}`);
    code = `${code.replace(declaration, "$1Itself(")}export const ${name} = hooks.${hook}(${name}Itself);\n`;
  }
  return code;
}

/** Returns the program's path. */
export async function bundle(dir) {
  await build({
    cwd: ROOT,
    input: "fuzz/child.js",
    platform: "node",
    external: Object.keys(manifest.dependencies),
    plugins: [{ name: "hooks", transform: { filter: { id: /src.(crypto|formats)/ }, handler: transform } }],
    checks: { pluginTimings: false, ineffectiveDynamicImport: false },
    output: { dir },
  });
  return join(dir, "child.js");
}
