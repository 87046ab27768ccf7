import type { ComponentChildren } from "preact";
import type { Attachment, Entry } from "../../vault/entry.ts";
import { useVault } from "../session/context.ts";
import { IconButton } from "../ui/button.tsx";
import { download } from "../ui/files.ts";
import { Icon } from "../ui/icon.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import { fileSize } from "../ui/text.ts";

export function AttachmentRow({ name, size, children }: { name: string; size: number; children: ComponentChildren }) {
  return (
    <li class="attachment">
      <Icon name="attach" />
      <span class="clipped">{name}</span>
      <span class="hint">{fileSize(size)}</span>
      {children}
    </li>
  );
}

export function Attachments({ entry }: { entry: Entry }) {
  const { api, refer } = useVault();
  const { attempt } = useOverlays();
  const save = async ({ id, name }: Attachment) =>
    download(name, (await api.attachment({ ...refer(entry), name: id })).bytes);
  return (
    <ul class="fields" aria-label="Attachments">
      {entry.attachments.map((file) => (
        <AttachmentRow key={file.id} name={file.name} size={file.size}>
          {file.missing ? (
            <span class="hint">Missing on this device</span>
          ) : (
            <IconButton icon="download" label={`Download ${file.name}`} onClick={() => attempt(() => save(file))} />
          )}
        </AttachmentRow>
      ))}
    </ul>
  );
}
