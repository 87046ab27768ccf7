// Builds dist/extension: for each family of browsers, a folder to load unpacked and a zip for its store.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { build } from "rolldown";
import { icon } from "./extension-icon.mjs";
import { CONTENT_SCRIPTS, FAMILY_NAMES, ICON_SIZES, manifestFor, PAGES } from "./extension-manifest.mjs";
import { writeNotices } from "./notices.mjs";
import { ROOT } from "./project.mjs";

const source = (name) => join(ROOT, "src/extension", name);

async function bundle(input, define, output) {
  const transform = { target: "es2023", define };
  const options = { cwd: ROOT, input, platform: "browser", transform, write: false };
  return (await build({ ...options, output: { comments: false, ...output } })).output;
}

function page(name) {
  return `<!doctype html>
<html lang="en" class="${name}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Coffer</title>
<link rel="stylesheet" href="style.css">
<script type="module" src="${name}.js"></script>
</head>
<body></body>
</html>
`;
}

/** The app's colours and controls, then every style sheet of the extension. */
function styleSheet() {
  const own = readdirSync(source(""), { recursive: true }).filter((name) => name.endsWith(".css"));
  const sheets = [
    ...["base", "controls"].map((name) => join(ROOT, `src/web/styles/${name}.css`)),
    ...own.sort().map(source),
  ];
  return sheets.map((file) => readFileSync(file, "utf8")).join("\n");
}

export async function buildExtension(constants) {
  const script = (name, file, minify) => bundle({ [name]: source(file) }, constants, { format: "iife", minify });
  const pages = Object.fromEntries(Object.entries(PAGES).map(([name, file]) => [name, source(file)]));
  // Only what every web page must load is minified. The rest stays as an auditor would want to read it.
  const built = await Promise.all([
    script("background", "background/main.ts", false),
    ...Object.entries(CONTENT_SCRIPTS).map(([name, { source: file }]) => script(name, file, true)),
    bundle(pages, constants, { format: "esm", chunkFileNames: "shared-[hash].js" }),
  ]);
  const chunks = built.flat();
  const files = [
    ...chunks.map(({ fileName, code }) => [fileName, code]),
    ...Object.keys(PAGES).map((name) => [`${name}.html`, page(name)]),
    ...ICON_SIZES.map((size) => [`icon-${size}.png`, icon(size)]),
    ["style.css", styleSheet()],
    ["LICENSE.txt", readFileSync(join(ROOT, "LICENSE"))],
  ];

  rmSync(join(ROOT, "dist/extension"), { recursive: true, force: true });
  for (const family of FAMILY_NAMES) {
    const dir = join(ROOT, "dist/extension", family);
    const asJson = (manifest) => Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`);
    mkdirSync(dir, { recursive: true });
    for (const [name, content] of files) writeFileSync(join(dir, name), content);
    writeFileSync(join(dir, "manifest.json"), asJson(manifestFor(family)));
    writeNotices(dir, chunks);

    const zipped = Object.fromEntries(readdirSync(dir).map((name) => [name, readFileSync(join(dir, name))]));
    // A store gives the extension a key of its own, and refuses one in the manifest.
    zipped["manifest.json"] = asJson({ ...manifestFor(family), key: undefined });
    writeFileSync(`${dir}.zip`, zipSync(zipped, { mtime: new Date(2000, 0, 1) }));
  }
}
