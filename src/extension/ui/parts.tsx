// Small pieces that several of the extension's pages show.
import type { ComponentChildren } from "preact";
import type { Choice } from "../../api/requests/filling.ts";
import { EntryTile } from "../../web/icons/entry-tile.tsx";
import { Icon, type IconName } from "../../web/ui/icon.tsx";
import { sentenceOf } from "./hooks.ts";

export function Logo() {
  return (
    <span class="logo">
      <Icon name="coffer" />
    </span>
  );
}

export function Problem({ error }: { error: unknown }) {
  return error ? (
    <p class="notice error" role="alert">
      <Icon name="warning" />
      {sentenceOf(error)}
    </p>
  ) : null;
}

export function Keys({ shortcut }: { shortcut: string }) {
  return (
    <span class="keys">
      {shortcut.split("+").map((key) => (
        <kbd key={key}>{key}</kbd>
      ))}
    </span>
  );
}

export function SymbolTile({ icon }: { icon: IconName }) {
  return (
    <span class="tile" data-hue="0">
      <Icon name={icon} />
    </span>
  );
}

export function Lines({ title, detail, children }: { title: string; detail: string; children?: ComponentChildren }) {
  return (
    <span class="lines">
      <span class="clipped title">{title}</span>
      {detail && <span class="clipped hint">{detail}</span>}
      {children}
    </span>
  );
}

export type Shown = Pick<Choice, "title" | "detail" | "urls" | "category"> & Partial<Choice>;

const WARNINGS = {
  "other-site": "Saved for another site",
  insecure: "This page is not secure",
  "foreign-frame": "This form is inside another site",
  sandboxed: "This form is in a sandbox",
};

/** An entry, and whatever sets it apart from a plain match. */
export function EntryLines({ entry, isPlain }: { entry: Shown; isPlain?: boolean }) {
  const { fit, warnings: [warning] = [] } = entry;
  const elsewhere = fit && fit.closeness !== "host" && `Saved for ${fit.host}`;
  const remark = !isPlain && (warning ? WARNINGS[warning] : elsewhere);
  return (
    <>
      <EntryTile entry={entry} />
      <Lines title={entry.title} detail={entry.detail}>
        {remark && (
          <span class="remark" data-warning={warning}>
            <Icon name={warning ? "warning" : "info"} />
            <span>{remark}</span>
          </span>
        )}
      </Lines>
    </>
  );
}
