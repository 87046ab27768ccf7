import type { ImportReport } from "../../api/requests/transfer.ts";
import { Notes } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { count } from "../ui/text.ts";

export function ImportPreview({ report: { preview = [], format, unchanged } }: { report: ImportReport }) {
  return (
    <>
      <p>
        Found <strong>{count(preview.length)}</strong> in the format {format}.
        {unchanged > 0 && ` The vault already has ${unchanged.toLocaleString()} of them, which stay as they are.`}
      </p>
      <Table
        label="Entries in the file"
        headings={["Entry", "User name"]}
        rows={preview.map(({ path, username }) => [path, username])}
      />
    </>
  );
}

export function ImportNotes({ report: { warnings, skipped } }: { report: ImportReport }) {
  return (
    <>
      <Notes tone="warning" notes={warnings} />
      {skipped.length > 0 && (
        <Table
          label="Left out"
          headings={["Left out", "Why"]}
          rows={skipped.map(({ item, reason }) => [item, reason])}
        />
      )}
    </>
  );
}
