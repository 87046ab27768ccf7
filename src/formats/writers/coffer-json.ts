import { concat, toBase64, utf8 } from "../../crypto/bytes.ts";
import type { Draft } from "../../vault/entry.ts";
import { VERSION } from "../readers/coffer-json.ts";
import type { JsonObject } from "../source/json.ts";
import type { Exporter } from "../types.ts";

function toJson(entry: Draft & { id?: string }): JsonObject {
  return {
    id: entry.id,
    folder: entry.folder ?? "",
    title: entry.title,
    tags: entry.tags ?? [],
    category: entry.category,
    icon: entry.icon,
    expires: entry.expires,
    favourite: entry.favourite || undefined,
    archived: entry.archived || undefined,
    fields: entry.fields.map(({ name, type, value }) => ({ name, type, value })),
    attachments: (entry.attachments ?? []).map(({ name, bytes }) => ({ name, base64: toBase64(bytes) })),
    created: entry.created,
    updated: entry.updated,
    history: entry.history?.map(toJson),
  };
}

export const writeCofferJson: Exporter = (entries, { settings = {}, dryRun }) => {
  if (dryRun) return { bytes: new Uint8Array(0), warnings: [] };
  // Entry by entry, because a whole vault can be longer than the longest string.
  const parts = entries.map((entry, index) =>
    utf8(`${index > 0 ? "," : ""}\n${JSON.stringify(toJson(entry), null, 2)}`.replaceAll("\n", "\n    ")),
  );
  const opening = utf8(`{\n  "format": "coffer",\n  "version": ${VERSION},\n  "entries": [`);
  const more = Object.keys(settings).length > 0 ? `,\n"settings": ${JSON.stringify(settings, null, 2)}` : "";
  const closing = utf8(`\n  ]${more.replaceAll("\n", "\n  ")}\n}\n`);
  return { bytes: concat([opening, ...parts, closing]), warnings: [] };
};
