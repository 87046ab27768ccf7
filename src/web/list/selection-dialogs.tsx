import { useState } from "preact/hooks";
import type { Facets } from "../../vault/types.ts";
import { namesOf, tidyFolder } from "../panes/facets.ts";
import { useBackupsNotice } from "../session/backups-notice.tsx";
import { useVault } from "../session/context.ts";
import { FormDialog } from "../ui/dialog.tsx";
import { TextInput } from "../ui/inputs.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import { TagInput } from "../ui/tag-input.tsx";
import { count } from "../ui/text.ts";

interface Props {
  subject: string;
  facets: Facets | undefined;
}

export function MoveDialog({ subject, facets, onMove }: Props & { onMove(folder: string): Promise<void> }) {
  const [folder, setFolder] = useState("");
  return (
    <FormDialog title={`Move ${subject}`} action="Move" onSubmit={() => onMove(tidyFolder(folder))}>
      <TextInput
        label="Folder"
        hint="An existing or a new one, such as Work/Cloud. Leave it empty for the top."
        suggestions={namesOf(facets, "folders")}
        value={folder}
        onChange={setFolder}
        autofocus
      />
    </FormDialog>
  );
}

export function TagDialog({
  subject,
  facets,
  entries,
  onTag,
}: Props & { entries: { tags: string[] }[]; onTag(add: string[], remove: string[]): Promise<void> }) {
  const shared = (entries[0]?.tags ?? []).filter((tag) => entries.every(({ tags }) => tags.includes(tag)));
  const [tags, setTags] = useState(shared);
  const submit = () =>
    onTag(
      tags,
      shared.filter((tag) => !tags.includes(tag)),
    );
  return (
    <FormDialog
      title={`Tag ${subject}`}
      action="Apply"
      onSubmit={submit}
      changed={tags.join("\n") !== shared.join("\n")}
    >
      <TagInput tags={tags} onChange={setTags} known={namesOf(facets, "tags")} autofocus />
      {entries.length > 1 && <p class="hint">These are the tags that they all share. Their other tags stay.</p>}
    </FormDialog>
  );
}

/** Without `ids`, it empties the trash. */
export function PurgeDialog({ ids, subject, onDone }: { ids?: string[]; subject: string; onDone?(): void }) {
  const { api, hidden, refresh } = useVault();
  const { report } = useOverlays();
  const backups = useBackupsNotice("erase");
  async function purge() {
    await backups.told();
    const { purged, notes } = await api.purge({ ids, hidden }).finally(refresh);
    report(`Erased ${count(purged)}`, notes);
    onDone?.();
  }
  return (
    <FormDialog title="Delete for good?" action="Delete for good" danger onSubmit={purge}>
      <p>
        This erases {subject}, with history and attachments, here and on every device that syncs. It cannot be undone.
      </p>
      {backups.notice}
    </FormDialog>
  );
}
