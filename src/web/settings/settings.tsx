import { Dialog, useLeave } from "../ui/dialog.tsx";
import { Reopens, useDraft } from "../ui/drafts.tsx";
import { Icon } from "../ui/icon.tsx";
import { IconSettings } from "./icons.tsx";
import { PermissionSettings } from "./permissions.tsx";
import { GeneralSettings, GeneratorSettings, SearchSettings } from "./preferences.tsx";
import { TemplateSettings } from "./templates.tsx";

const SECTIONS = [
  { name: "General", icon: "settings", Section: GeneralSettings },
  { name: "Search", icon: "search", Section: SearchSettings },
  { name: "Generator", icon: "generate", Section: GeneratorSettings },
  { name: "Templates", icon: "file", Section: TemplateSettings },
  { name: "Icons", icon: "all", Section: IconSettings },
  { name: "Permissions", icon: "shield", Section: PermissionSettings },
] as const;

export function SettingsDialog() {
  return (
    <Reopens as={() => <SettingsDialog />}>
      <Sections />
    </Reopens>
  );
}

function Sections() {
  const [shown, setShown] = useDraft<(typeof SECTIONS)[number]>("section", SECTIONS[0]);
  const leave = useLeave();
  return (
    <Dialog title="Settings" size="wide">
      <div class="split">
        <nav class="split-nav" aria-label="Sections">
          {SECTIONS.map((section) => (
            <button
              key={section.name}
              type="button"
              class="place"
              aria-current={section === shown}
              onClick={() => section !== shown && leave(() => setShown(section))}
            >
              <Icon name={section.icon} />
              {section.name}
            </button>
          ))}
        </nav>
        <section class="stack" aria-label={shown.name}>
          <shown.Section />
        </section>
      </div>
    </Dialog>
  );
}
