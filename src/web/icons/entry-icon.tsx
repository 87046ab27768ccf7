import { useVault } from "../session/context.ts";
import { EntryTile, type Props } from "./entry-tile.tsx";

/** An entry's tile, with the icons that have been uploaded to the open vault. */
export function EntryIcon(props: Props) {
  return <EntryTile {...props} uploads={useVault().settings.icons} />;
}
