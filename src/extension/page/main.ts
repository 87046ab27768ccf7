// The script that runs in every frame of every page. On load it only listens, and it keeps no value that it has filled.
import { obey, tell } from "../ask.ts";
import { fill } from "./fill.ts";
import { chooseForm, describe } from "./forms.ts";
import { closeFrame, openFrame, resizeFrame } from "./frames.ts";
import { closeMenu, currentField, watchFields } from "./menu.ts";
import { point, stopPointing, watchPointing } from "./pointing.ts";
import { watchSubmissions } from "./submissions.ts";

watchPointing();
watchFields();
watchSubmissions();

obey({
  async describe(wish) {
    const choice = await chooseForm(wish, currentField());
    return choice && describe(choice);
  },
  async fill(order) {
    const choice = await chooseForm(order, currentField());
    closeMenu();
    return choice ? fill(choice, order.ticket) : [];
  },
  point({ ticket }) {
    closeMenu();
    point((fields) => void tell("pointed", { ticket, fields }));
  },
  stopPointing,
  async openFrame({ name, url }) {
    if (name === "offer") return openFrame(name, url);
    const anchor = currentField() ?? (await chooseForm({}))?.targets[0]?.control;
    anchor?.focus();
    if (anchor) openFrame(name, url, anchor, true);
  },
  resizeFrame: ({ name, height }) => resizeFrame(name, height),
  closeFrame: ({ name, refocus }) => closeFrame(name, refocus),
});
