import type { Imported } from "../formats/types.ts";
import { addDrafts } from "../vault/entries/add.ts";
import { draftOf, draftWithHistory } from "../vault/entries/drafts.ts";
import { usernameOf } from "../vault/entries/index-item.ts";
import { search } from "../vault/entries/query.ts";
import { readSettings } from "../vault/entries/settings.ts";
import type { Draft, ExportedEntry } from "../vault/entry.ts";
import { CofferError } from "../vault/errors.ts";
import { hasHidden } from "../vault/hidden/space.ts";
import { backup, copyInStore, merge } from "../vault/packs/backup.ts";
import { Pack } from "../vault/packs/pack.ts";
import { joinPath } from "../vault/path.ts";
import type { OnProgress } from "../vault/types.ts";
import { verify } from "../vault/verify.ts";
import { checkPassphrase } from "./passphrase-rule.ts";
import { checkAllowed } from "./permissions.ts";
import type { Collections, Session } from "./session.ts";
import type { ImportReport, Placement, TransferApi } from "./transfer-api.ts";

function under(into: string, draft: Draft): Draft {
  const folder = draft.folder ? joinPath(into, draft.folder) : into;
  return { ...draft, folder, history: draft.history?.map((version) => under(into, version)) };
}

function collect(
  collections: Collections,
  folder: string | undefined,
  history: boolean,
  onProgress?: OnProgress,
): ExportedEntry[] {
  return collections.flatMap((collection) =>
    search([collection], { folder, state: "all" }).map((item, done, { length: total }) => {
      if (done % 1000 === 999) onProgress?.({ stage: "Reading entries", done, total });
      const entry = collection.open(item);
      return history ? draftWithHistory(collection, entry) : draftOf(collection, entry.id, entry.state);
    }),
  );
}

export function transferHandlers(session: Session): TransferApi {
  const { vault, host } = session;

  async function importEntries(
    request: Placement & { source: Imported },
    onProgress?: OnProgress,
  ): Promise<ImportReport> {
    const { entries, ...source } = request.source;
    const { onDuplicate = "keep", dryRun = false } = request;
    const into = request.into?.replace(/^\/+|\/+$/g, "");
    const drafts = into ? entries.map((draft) => under(into, draft)) : entries;
    if (dryRun) {
      const report = vault.read(({ collection }) => addDrafts(collection, drafts, { onDuplicate, dryRun }));
      const preview = drafts.map(({ folder = "", title, fields }) => ({
        path: joinPath(folder, title),
        username: usernameOf(fields),
      }));
      return { ...source, ...report, preview };
    }
    await host.beforeBulkChange?.("import", onProgress);
    return vault.write((contents) => {
      const report = addDrafts(contents.collection, drafts, { onDuplicate, dryRun }, onProgress);
      const count = report.added + report.replaced;
      if (count > 0) contents.logEvent(`imported ${count} ${count === 1 ? "entry" : "entries"} (${source.format})`);
      return { ...source, ...report };
    });
  }

  return {
    importEntries,
    backup: async (_request, onProgress) => backup(vault, onProgress),
    verify: async (_request, onProgress) => verify(vault, onProgress),

    async importFile({ file, into, onDuplicate, dryRun, ...options }, onProgress) {
      const { readImport } = await import("../formats/import.ts");
      const source = await readImport(file, { ...options, onProgress });
      return importEntries({ source, into, onDuplicate, dryRun }, onProgress);
    },

    async export(request, onProgress) {
      const { format, passphrase, folder, history = false, allowWeak } = request;
      const { exportFormat, writeExport } = await import("../formats/export.ts");
      if (!exportFormat(format).plaintext && passphrase !== undefined) await checkPassphrase(passphrase, allowWeak);
      const { entries, warnings } = session.read(request, (collections, contents) => {
        checkAllowed(readSettings(contents.collection), "allowExporting");
        const { conflicted } = contents.collection.index.totals;
        const left = [
          hasHidden(contents) &&
            (request.hidden
              ? "Entries hidden under any other passphrase were left out."
              : "Hidden entries were left out."),
          conflicted > 0 && !history && "Where an entry has a conflict, only the value in force was exported.",
        ];
        return {
          entries: collect(collections, folder, history, onProgress),
          warnings: left.filter((warning) => warning !== false),
        };
      });
      if (folder && entries.length === 0) throw new CofferError("not-found", `no folder "${folder}"`);
      const exported = await writeExport(entries, { format, passphrase });
      return { bytes: exported.bytes, warnings: [...exported.warnings, ...warnings], entries: entries.length };
    },

    async merge({ pack, ...choices }, onProgress) {
      const store = host.openStore?.(pack);
      try {
        const before = async () => host.beforeBulkChange?.("merge", onProgress);
        return await merge(vault, store ? copyInStore(store) : new Pack(pack), choices, before, onProgress);
      } finally {
        store?.close();
      }
    },
  };
}
