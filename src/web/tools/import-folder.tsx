// A source that is a folder, such as an OPVault or the pictures of an authenticator's codes.
import { zipSync } from "fflate";
import type { SourceFile } from "../../formats/types.ts";
import { checkSize, LIMITS } from "../../vault/limits.ts";
import { Labelled } from "../ui/inputs.tsx";

export interface ChosenFolder {
  name: string;
  files: File[];
}

/** The importer reads a zip as a folder, so this makes one, with nothing packed. */
export async function readFolder({ name, files }: ChosenFolder): Promise<SourceFile> {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  checkSize(`"${name}"`, size, LIMITS.importFile);
  const members = await Promise.all(
    files.map(async (file) => [
      file.webkitRelativePath.slice(name.length + 1),
      new Uint8Array(await file.arrayBuffer()),
    ]),
  );
  return { name, bytes: zipSync(Object.fromEntries(members), { level: 0 }) };
}

export function FolderInput({ onChange }: { onChange(folder: ChosenFolder | undefined): void }) {
  function choose({ files }: HTMLInputElement): void {
    const [name] = files?.[0]?.webkitRelativePath.split("/") ?? [];
    onChange(name ? { name, files: [...(files ?? [])] } : undefined);
  }
  return (
    <Labelled label="Folder" hint="An OPVault or 1PIF folder, an unpacked export, or pictures of QR codes.">
      {(link) => (
        <input type="file" {...{ webkitdirectory: true }} onChange={(event) => choose(event.currentTarget)} {...link} />
      )}
    </Labelled>
  );
}
