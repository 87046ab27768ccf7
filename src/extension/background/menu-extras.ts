// Further rows at the top of the menu at a field, such as the passkeys that a page is waiting for.
import type { Sender } from "./router.ts";

export interface ExtraRow {
  title: string;
  detail: string;
  /** The page may have covered the menu, so this must ask in a window before it gives anything away. */
  choose(): unknown;
}

type Source = (frame: Sender) => ExtraRow[] | Promise<ExtraRow[]>;

const sources: Source[] = [];

export function addMenuSource(source: Source): void {
  sources.push(source);
}

export async function extraRows(frame: Sender): Promise<ExtraRow[]> {
  const answers = await Promise.allSettled(sources.map(async (source) => source(frame)));
  return answers.flatMap((answer) => (answer.status === "fulfilled" ? answer.value : []));
}
