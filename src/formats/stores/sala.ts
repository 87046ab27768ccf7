// sala's stores: a passphrase opens the master key, whose text is the passphrase of every secret.
import { fromUtf8 } from "../../crypto/bytes.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import type { Format, Reader } from "../source/input.ts";
import type { SourceFolder } from "../types.ts";
import { decryptEach, draftOfSecret, needsCommandLine } from "./pgp-store.ts";

const KEY_FILES = [".sala/key", ".salakey"];
const HOUSEKEEPING = /^\.sala\/|^\.salakey$|^sala\.conf$|(^|\/)\.(git|hg|svn|bzr)(\/|ignore$|attributes$)/;

const readSala: Reader<SourceFolder> = async (store, { tools, passphrase, onProgress }) => {
  const decrypt = tools?.decryptPgp;
  if (!decrypt) throw needsCommandLine("a sala store");
  const keyFile = KEY_FILES.find((path) => store.paths.includes(path));
  if (!keyFile) throw new CofferError("invalid", `${store.name} is not a sala store: it has no .sala/key`);
  if (passphrase === undefined) throw new CofferError("locked", "the sala store needs its passphrase");
  const key = await decryptEach([keyFile], (path) => decrypt(store.read(path), passphrase));
  const masterKey = fromUtf8(key.secrets[0]?.[1] ?? new Uint8Array(0));
  if (!masterKey) throw new CofferError("invalid", `${keyFile} holds no master key`);

  const files = store.paths.filter((path) => !HOUSEKEEPING.test(path));
  const isLeftover = (path: string) => path.endsWith(".tmp");
  const decryptFile = (path: string) =>
    decrypt(store.read(path), masterKey).catch((error: unknown) => {
      if (!hasCode(error, "wrong-passphrase", "locked")) throw error;
      throw new CofferError("invalid", "it is not encrypted with this store's key");
    });
  const secretFiles = files.filter((path) => !isLeftover(path));
  const { secrets, failed } = await decryptEach(secretFiles, decryptFile, onProgress);
  const leftovers = files.filter(isLeftover).map((item) => ({ item, reason: "it is left from an interrupted write" }));
  return {
    plaintext: false,
    entries: secrets.map(([path, bytes]) => draftOfSecret(path, bytes, (password) => ({ password }))),
    skipped: [...(store.unread ?? []), ...leftovers, ...failed],
  };
};

export const sala: Format<SourceFolder> = {
  detect: ({ paths }) => KEY_FILES.some((path) => paths.includes(path)),
  read: readSala,
};
