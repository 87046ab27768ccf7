// Stores of pass and gopass.
import { CofferError } from "../../vault/errors.ts";
import { IN_TRASH, listWarning } from "../report.ts";
import type { Contents, Format, Reader } from "../source/input.ts";
import type { DecryptPgp, ImportContext, Skipped, SourceFolder } from "../types.ts";
import { lacksPasswordLine, parseSecret } from "./pass-secret.ts";
import { decryptEach, draftOfSecret, needsCommandLine } from "./pgp-store.ts";

const EXTENSION = /\.gpg$/;
const TRASH = /(^|\/)\.trash[^/]*\//i;
/** `.gpg-id`, `.gitattributes`, `.public-keys/` and the like belong to the store, not to its owner. */
const HOUSEKEEPING = /(^|\/)\./;

function whySkipped(path: string): string | undefined {
  if (TRASH.test(path)) return IN_TRASH;
  if (path.endsWith(".age")) return "it is encrypted with age, and only OpenPGP is read";
  return EXTENSION.test(path) ? undefined : "it is not a .gpg file";
}

async function readStore(store: SourceFolder, context: ImportContext, decrypt: DecryptPgp): Promise<Contents> {
  const paths: string[] = [];
  const skipped: Skipped[] = [...(store.unread ?? [])];
  for (const path of store.paths) {
    const reason = whySkipped(path);
    if (!reason) paths.push(path);
    else if (EXTENSION.test(path) || !HOUSEKEEPING.test(path)) skipped.push({ item: path, reason });
  }
  if (paths.length === 0 && !store.paths.includes(".gpg-id")) {
    const hint = 'for a gopass store that uses age, first run "gopass convert --crypto gpgcli"';
    throw new CofferError("invalid", `${store.name} holds no .gpg files`, { hint });
  }
  const decryptFile = (path: string) => decrypt(store.read(path), context.passphrase || undefined);
  const { secrets, failed } = await decryptEach(paths, decryptFile, context.onProgress);
  const unusual: string[] = [];
  const entries = secrets.map(([file, bytes]) => {
    const path = file.replace(EXTENSION, "");
    return draftOfSecret(path, bytes, (text) => {
      if (lacksPasswordLine(text)) unusual.push(path);
      return parseSecret(text);
    });
  });
  const warnings = listWarning(
    'A first line of the form "name: value" was read as that field, not as a password, in',
    unusual,
  );
  return { plaintext: false, entries, skipped: [...skipped, ...failed], warnings };
}

const readPass: Reader<SourceFolder> = (store, context) => {
  const { decryptPgp, withPgpKeys } = context.tools ?? {};
  if (!decryptPgp || !withPgpKeys) throw needsCommandLine("a pass store");
  if (context.keyFile) return withPgpKeys(context.keyFile, (decrypt) => readStore(store, context, decrypt));
  return readStore(store, context, decryptPgp);
};

export const pass: Format<SourceFolder> = {
  detect: ({ paths }) => paths.some((path) => /\.gpg$|^\.(gpg-id|age-recipients)$/.test(path)),
  read: readPass,
};
