import { useWindowEvent } from "../ui/hooks.ts";
import { isTyping, keysOf } from "../ui/keys.ts";
import { useOverlays } from "../ui/overlays.tsx";
import { useAllCommands } from "./all-commands.tsx";
import { KEYS } from "./command.ts";
import { usePanes } from "./context.ts";

const EVEN_WHILE_TYPING: string[] = [KEYS.palette, KEYS.save, KEYS.print];

export function useShortcuts(): void {
  const { commands, palette } = useAllCommands();
  const { editing } = usePanes();
  const { attempt } = useOverlays();
  useWindowEvent("keydown", (event) => {
    if (event.defaultPrevented || event.repeat || document.querySelector("dialog[open]")) return;
    const keys = keysOf(event);

    if ((isTyping(event) || editing) && !EVEN_WHILE_TYPING.includes(keys)) return;
    const command = [palette, ...commands].find((one) => one.keys === keys);
    if (!command) return;
    event.preventDefault();
    attempt(command.run);
  });
}
