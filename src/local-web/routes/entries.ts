// Paths and search words travel in bodies, because addresses end up in logs and histories.
// Answers pass through their shapes, which drop whatever is not documented.
import * as v from "valibot";
import { generatorOptions } from "../../host/config/config.ts";
import { type Route, route } from "../../http/route.ts";
import { generate } from "../../passwords/generator.ts";
import { defaultFieldType, type Operation } from "../../vault/entry.ts";
import { MIB } from "../../vault/limits.ts";
import type { Access } from "../access.ts";
import type { OpenVault } from "../open-vault.ts";
import * as shape from "./shapes.ts";

const ById = v.object({ id: v.pipe(v.string(), v.regex(/^[0-9a-f]{32}$/, "must be an entry's full id")) });
const NO_ENTRY = { 404: "There is no such entry." };
const NO_FIELD = { 404: "There is no such entry or field.", 409: "Several entries have that path." };
const bodyLimit = 16 * MIB;

async function change({ api }: OpenVault, label: string, operation: Operation) {
  const [entry] = await api.change({ label, operations: [operation] });
  return v.parse(shape.Summary, entry);
}

export function entryRoutes(access: Access): Route[] {
  const at = (method: Route["method"], path: string, name: string, summary: string) =>
    ({ method, path: `/v1${path}`, name, summary, group: "Entries", guard: access.vault }) as const;

  return [
    route(
      {
        ...at("GET", "/entries", "listEntries", "List entries, by path"),
        description: "Archived, hidden and trashed entries are left out. A listing holds no secret.",
        query: shape.Page,
        response: shape.Listing,
      },
      async ({ caller, query }) => v.parse(shape.Listing, await caller.api.list(query)),
    ),
    route(
      { ...at("POST", "/search", "search", "Search the same entries"), body: shape.Search, response: shape.Listing },
      async ({ caller, body }) => v.parse(shape.Listing, await caller.api.list(body)),
    ),
    route(
      {
        ...at("GET", "/entries/{id}", "showEntry", "Read an entry"),
        description: "Concealed values are empty unless reveal is true.",
        params: ById,
        query: v.object({ reveal: v.optional(v.picklist(["true", "false"])) }),
        response: shape.Entry,
        refusals: NO_ENTRY,
      },
      async ({ caller, params, query }) =>
        v.parse(shape.Entry, await caller.api.show({ entry: params.id, reveal: query.reveal === "true" })),
    ),
    route(
      {
        ...at("POST", "/entries", "createEntry", "Create an entry"),
        body: shape.NewEntry,
        bodyLimit,
        response: shape.Summary,
      },
      ({ caller, body }) => {
        const fields = body.fields.map((field) => ({ ...field, type: field.type ?? defaultFieldType(field.name) }));
        return change(caller, "add", { op: "create", entry: { ...body, fields } });
      },
    ),
    route(
      {
        ...at("PATCH", "/entries/{id}", "editEntry", "Change an entry"),
        description: "Only what is named changes. null clears.",
        params: ById,
        body: shape.Edit,
        bodyLimit,
        response: shape.Summary,
        refusals: NO_ENTRY,
      },
      ({ caller, params, body }) => change(caller, "edit", { op: "edit", id: params.id, edit: body }),
    ),
    route(
      {
        ...at("DELETE", "/entries/{id}", "trashEntry", "Move an entry to the trash"),
        params: ById,
        refusals: NO_ENTRY,
      },
      ({ caller, params }) => change(caller, "rm", { op: "trash", id: params.id }),
    ),
    route(
      {
        ...at("POST", "/get", "getValue", "Read one value"),
        description: "The field is password unless given.",
        body: shape.FieldRef,
        response: shape.Value,
        refusals: NO_FIELD,
      },
      async ({ caller, body }) => v.parse(shape.Value, await caller.api.get(body)),
    ),
    route(
      {
        ...at("POST", "/otp", "oneTimeCode", "Get a one-time code"),
        description: "A counter-based code uses up its counter.",
        body: shape.FieldRef,
        response: v.object({ code: v.string(), secondsLeft: v.optional(v.number()) }),
        refusals: NO_FIELD,
      },
      async ({ caller, body }) => {
        const otp = await caller.api.otp({ ...body, advance: true });
        return { code: otp.code ?? "", secondsLeft: otp.kind === "hotp" ? undefined : otp.secondsLeft };
      },
    ),
    route(
      {
        ...at("POST", "/generate", "generate", "Generate a password"),
        description: "What is left out follows this device's config, then the vault's settings. Nothing is stored.",
        body: shape.GeneratorChoices,
        response: v.object({ password: v.string(), bits: shape.about(v.number(), "Of entropy.") }),
      },
      async ({ caller, body }) => {
        const usual = generatorOptions(caller.config, await caller.api.settings());
        return generate({ ...usual, ...(body.length !== undefined && { words: 0 }), ...body });
      },
    ),
  ];
}
