import { allTemplates } from "../editor/templates.ts";
import { usePanes, useView } from "../panes/context.ts";
import { namesOf } from "../panes/facets.ts";
import { isFiltered, NO_FILTERS } from "../panes/view.ts";
import { useVault } from "../session/context.ts";
import { Button } from "../ui/button.tsx";
import { Checkbox, Select, TextInput } from "../ui/inputs.tsx";
import { ORDER_OPTIONS } from "./headings.ts";

export function Filters() {
  const view = useView();
  const { setView, facets } = usePanes();
  const { settings } = useVault();
  const anyOf = (kind: "tags" | "categories") => [
    ["", "Any"] as const,
    ...namesOf(facets, kind).map((name) => [name, name] as const),
  ];
  const fieldNames = new Set(allTemplates(settings).flatMap(({ fields }) => fields.map(({ name }) => name)));
  return (
    <div class="filters">
      <Select label="Tag" options={anyOf("tags")} value={view.tag} onChange={(tag) => setView({ tag })} />
      <Select
        label="Category"
        options={anyOf("categories")}
        value={view.category}
        onChange={(category) => setView({ category })}
        disabled={view.place.query.category !== undefined}
      />
      <TextInput
        label="Has the field"
        suggestions={[...fieldNames]}
        value={view.fieldName}
        onChange={(fieldName) => setView({ fieldName })}
      />
      <TextInput
        label="Whose value contains"
        value={view.fieldValue}
        onChange={(fieldValue) => setView({ fieldValue })}
        disabled={view.fieldName === ""}
      />
      <Select label="Sort by" options={ORDER_OPTIONS} value={view.sort} onChange={(sort) => setView({ sort })} />
      <div class="row">
        <Checkbox label="Group" value={view.group} onChange={(group) => setView({ group })} />
        <Checkbox label="Reverse" value={view.reverse} onChange={(reverse) => setView({ reverse })} />
      </div>
      {isFiltered(view) && (
        <Button kind="link" onClick={() => setView(NO_FILTERS)}>
          Clear the filters
        </Button>
      )}
    </div>
  );
}
