// Uploaded icons and the vault's settings, in and out.
import { expect, test } from "vitest";
import { entry, keePassXml, uuid } from "../keepass/support.js";
import { Device } from "../support/memory-vault.js";
import { exported, imported, inKeePassXc } from "./support.js";

const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==";
const ICONS = { "icon:logo": `data:image/png;base64,${PNG}`, "icon:spare": "data:image/gif;base64,R0lGODlh" };
const OTHERS = { theme: "dark", "template:Boat": { category: "Boat", fields: [] } };

const importInto = ({ api }, bytes, options) => api.importFile({ file: { name: "file", bytes }, ...options });
const iconOf = async ({ api }, entry) =>
  (await api.settings())[(await api.show({ entry })).icon.replace("upload:", "icon:")];

test("our JSON carries icons always, and settings only when both sides ask", async () => {
  const [from, to] = [await Device.create(), await Device.create()];
  await from.api.changeSettings({ settings: { ...ICONS, ...OTHERS } });
  await from.api.set({ path: "work/a", edit: { icon: "upload:logo" } });
  const file = async (options) =>
    JSON.parse(Buffer.from((await from.api.export({ format: "json", ...options })).bytes));
  expect((await file()).settings).toEqual(ICONS);
  expect((await file({ folder: "work" })).settings).toEqual({ "icon:logo": ICONS["icon:logo"] });
  const whole = await file({ settings: true });
  const bytes = Buffer.from(JSON.stringify({ ...whole, settings: { ...whole.settings, allowHtml: true } }));

  await to.api.changeSettings({ settings: { "icon:logo": "data:image/png;base64,AAAA" } });
  await importInto(to, bytes, { dryRun: true });
  expect(Object.keys(await to.api.settings())).toEqual(["icon:logo"]);
  const report = await importInto(to, bytes);
  expect(report.warnings).toEqual([expect.stringContaining("--settings")]);
  expect(JSON.stringify(report)).not.toContain(PNG);
  expect(await iconOf(to, "work/a")).toBe(ICONS["icon:logo"]);
  expect(await to.api.settings()).not.toHaveProperty("theme");

  expect((await importInto(to, bytes, { withSettings: true })).warnings).toEqual([
    expect.stringContaining("allowHtml"),
  ]);
  expect(await to.api.settings()).toEqual({
    ...OTHERS,
    ...ICONS,
    "icon:logo": "data:image/png;base64,AAAA",
    "icon:logo 2": ICONS["icon:logo"],
  });
});

test("KeePass's custom icons arrive, and KeePassXC gets ours", async () => {
  const picture = (id, data) => `<Icon><UUID>${uuid(id)}</UUID><Data>${data}</Data></Icon>`;
  const pictured = (Title, id) => entry({ Title }, `<CustomIconUUID>${uuid(id)}</CustomIconUUID>`);
  const xml = keePassXml(
    pictured("a", 1) + pictured("b", 2),
    `<CustomIcons>${picture(1, PNG)}${picture(2, "AAAA")}</CustomIcons>`,
  );
  const device = await Device.create();
  expect((await importInto(device, Buffer.from(xml))).warnings).toEqual([expect.stringMatching(/icons.*: b\.$/)]);
  expect(await iconOf(device, "a")).toBe(ICONS["icon:logo"]);

  const { bytes, warnings } = await exported("kdbx", [{ title: "a", icon: "upload:logo", fields: [] }], ICONS);
  const back = await imported(inKeePassXc(bytes).run("export"));
  expect(back.settings[back.entries[0].icon.replace("upload:", "icon:")]).toBe(ICONS["icon:logo"]);
  expect(warnings).toBe("");
});
