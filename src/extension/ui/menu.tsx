// The menu at a field.
import { render } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../web/ui/button.tsx";
import { Icon } from "../../web/ui/icon.tsx";
import { background } from "../ask.ts";
import type { menuCalls } from "../background/menu.ts";
import { Generator } from "./generator.tsx";
import { moveFocus, useAction } from "./hooks.ts";
import { isVouched, startFrame } from "./in-page.ts";
import { EntryLines, Keys, Lines, Logo, Problem, SymbolTile } from "./parts.tsx";

const calls = background<typeof menuCalls>();
const token = location.search.slice(1);
const STOPS = ".choice, .primary";

function focusFirst(): void {
  if (document.hasFocus() && document.activeElement === document.body)
    document.querySelector<HTMLElement>(STOPS)?.focus();
}

function Menu({ isLocked, suggests, choices, extras, shortcut }: Awaited<ReturnType<typeof calls.menuContents>>) {
  const { run, error } = useAction();
  const [picked, setPicked] = useState<string>();
  const pick = (what: string, send: () => Promise<string>) =>
    run(async () => setPicked((await send()) === "waits" ? what : undefined));
  const openPopup = () => run(() => calls.menuOpenPopup({ token }));

  const use = ({ password }: { password: string }) => (
    <Button
      kind="primary"
      onClick={() => pick(password, () => calls.menuUseSuggestion({ token, password, isVouched: isVouched() }))}
    >
      Use this password
    </Button>
  );
  const suggest = (adjustments: object) => {
    setPicked(undefined);
    return calls.menuSuggest({ token, ...adjustments });
  };

  return (
    <main aria-label="Coffer">
      {suggests && <Generator suggest={suggest} actions={use} />}
      <ul class="choices">
        {extras.map((row, index) => (
          <li key={index}>
            <button type="button" class="choice" onClick={() => run(() => calls.menuChooseExtra({ token, index }))}>
              <SymbolTile icon="key" />
              <Lines {...row} />
            </button>
          </li>
        ))}
        {isLocked && (
          <li>
            <button type="button" class="choice" onClick={openPopup}>
              <SymbolTile icon="lock" />
              <Lines title="Unlock Coffer" detail="to fill this form" />
            </button>
          </li>
        )}
        {choices.map((choice) => (
          <li key={choice.id}>
            <button
              type="button"
              class="choice"
              aria-current={picked === choice.id}
              onClick={() =>
                pick(choice.id, () => calls.menuChoose({ token, entry: choice.id, isVouched: isVouched() }))
              }
            >
              <EntryLines entry={choice} />
            </button>
          </li>
        ))}
      </ul>
      <Problem error={error} />
      <footer class="row" data-waits={picked !== undefined}>
        <Logo />
        <span class="spacer" role="status">
          {picked === undefined ? (
            suggests ? (
              "Saved in Coffer when you use it"
            ) : (
              "Coffer"
            )
          ) : shortcut ? (
            <>
              Press <Keys shortcut={shortcut} /> to fill
            </>
          ) : (
            "Fill it from the popup"
          )}
        </span>
        {!isLocked && (
          <button type="button" class="row search" onClick={openPopup}>
            <Icon name="search" />
            Search
          </button>
        )}
      </footer>
    </main>
  );
}

startFrame((height) => calls.menuResize({ token, height }));
new MutationObserver(focusFirst).observe(document.body, { childList: true, subtree: true });
addEventListener("focus", () => setTimeout(focusFirst));
addEventListener("pagehide", () => calls.menuGone({ token }).catch(() => {}));
addEventListener("keydown", (event) => (event.key === "Escape" ? calls.menuClose({ token }) : moveFocus(event, STOPS)));
// A page that loads this address by itself has no token, and gets an empty frame.
calls.menuContents({ token }).then(
  (contents) => render(<Menu {...contents} />, document.body),
  () => {},
);
