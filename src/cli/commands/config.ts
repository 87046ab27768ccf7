import { SETTING_NAMES } from "../../host/config/config.ts";
import { SETTINGS, type Setting, type SettingName } from "../../host/config/settings.ts";
import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";
import { JSON_OPTION } from "../options.ts";

export default command({
  summary: "Show the settings in force and where each came from",
  description:
    "Settings come from the config file, then its [vault.NAME] section, then the environment, then flags. " +
    "To change one, edit the file, which is TOML. Settings that Coffer does not know are named on stderr.",
  args: { setting: { optional: true, help: "print only this setting's value" } },
  options: { path: { help: "print where the config file is" }, ...JSON_OPTION },
  examples: [
    ["coffer config", "every setting"],
    ["coffer config lock-after-idle --vault work", "one setting, as it holds for that vault"],
    ['$EDITOR "$(coffer config --path)"', "change settings"],
  ],
  async run(context, { setting: wanted }, { path, json }) {
    const { out } = context;
    // This has to work while the file is broken, to help mend it.
    if (path) return out.line(context.session.places.configFile);
    const { file, values, origins } = await context.config();
    const describe = (name: SettingName) => {
      const { type, about, variable }: Setting<unknown> = SETTINGS[name];
      const shown = type.show(values[name]);
      return {
        key: name,
        shown,
        value: JSON.parse(shown),
        origin: origins[name].layer,
        source: origins[name].source,
        variable,
        about,
      };
    };
    const settings = SETTING_NAMES.filter((name) => wanted === undefined || name === wanted).map(describe);
    const [first] = settings;
    if (!first)
      throw new CofferError("invalid", `unknown setting "${wanted}"`, { hint: '"coffer config" lists the settings' });
    if (json) return out.json(settings.map(({ shown: _, ...setting }) => setting));
    if (wanted !== undefined) return out.line(String(first.value));
    out.note(`Config file: ${file}`, "dim");
    out.table(
      settings.map((setting) => [setting.key, setting.shown, setting.source]),
      [undefined, "cyan", "dim"],
    );
  },
});
