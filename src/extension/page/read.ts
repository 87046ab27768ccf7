// Finds the fields of a page, groups them into forms as a person would, and reads what is written about them.
import { type FieldFacts, type FormFacts, plain } from "./facts.ts";
import { allNodes, type Control, isButton, isControl, isElement, isSelect, lineOf, rootOf } from "./tree.ts";
import { isAction, speaksOf } from "./words.ts";

export interface ReadForm {
  controls: Control[];
  facts: FormFacts;
}

/** How many nodes before and after its fields still belong to a form. */
const REACH = 250;
const LONGEST_TEXT = 160;
const NAMING = /^(name|id|formcontrolname|ng-model|data-.*(test|qa|cy|name|field|stripe|automation).*)$/;

const tidy = (...texts: (string | null | undefined)[]) =>
  [...new Set(texts.map((text) => plain((text ?? "").trim().slice(0, LONGEST_TEXT))))].join(" ").trim();
const attributes = (node: Element | undefined, ...names: string[]) => names.map((name) => node?.getAttribute(name));
const isShown = (node: Element | null | undefined) =>
  lineOf(node ?? undefined)
    .find(hasBox)
    ?.checkVisibility() ?? true;
const hasBox = (node: Element) => getComputedStyle(node).display !== "contents";
const isText = (node: Node) => node.nodeType === Node.TEXT_NODE && /[\p{L}]/u.test(node.nodeValue ?? "");
const prose = (nodes: Node[]) => nodes.flatMap((node) => (isText(node) ? node.nodeValue?.trim() : [])).join(" ");
const textOf = (node: Element | null) => (node ? prose(allNodes(node)) : "");

export const buttonText = (button: Element) =>
  tidy(textOf(button) || attributes(button, "value", "aria-label", "alt", "title").find(Boolean));

/** The text that shares the smallest box with the field and no other field, or else the last one before it. */
function nearbyText(control: Control, nodes: Node[]): string {
  const isLoose = (node: Node) => isText(node) && !node.parentElement?.closest("a,button");
  const at = nodes.indexOf(control);
  const line = lineOf(control);
  const nearest = (step: number) => {
    for (let index = at + step; Math.abs(index - at) < 40; index += step) {
      const node = nodes[index];
      if (!node || (isElement(node) && isControl(node) && isShown(node))) break;
      if (!isLoose(node) || !isShown(node.parentElement)) continue;
      const around = lineOf(node.parentElement ?? undefined);
      return { text: node.nodeValue, distance: line.findIndex((box) => around.includes(box)) };
    }
    return { text: "", distance: Infinity };
  };
  const [before, after] = [nearest(-1), nearest(1)];
  return tidy(after.distance < Math.min(before.distance, 3) ? after.text : before.text);
}

function readField(control: Control, nodes: Node[]): FieldFacts {
  const root = rootOf(control);
  const named = control.getAttribute("aria-labelledby")?.split(/\s+/) ?? [];
  const labels = [...(control.labels ?? []), ...named.map((id) => root.getElementById(id))];
  // A component often carries the label and name of the input within it.
  const host = "host" in root && root.querySelectorAll("input,select").length === 1 ? root.host : undefined;
  const label = tidy(...labels.map(textOf), ...attributes(control, "aria-label"), ...attributes(host, "label"));
  const options = isSelect(control) ? [...control.options].map(({ text }) => plain(text)) : [];
  return {
    type: control.type,
    autocomplete: (control.getAttribute("autocomplete") ?? "").toLowerCase(),
    label: label || tidy(control.title),
    placeholder: tidy(control.getAttribute("placeholder") ?? options[0]),
    nearby: label ? "" : nearbyText(control, nodes),
    names: tidy(
      ...[...control.attributes].flatMap(({ name, value }) => (NAMING.test(name) ? value : [])),
      ...attributes(host, "name", "id"),
    ),
    maxLength: isSelect(control) ? -1 : control.maxLength,
    options,
  };
}

const containerOf = (control: Control) =>
  control.form ??
  lineOf(control).find((node) => node.matches("form,dialog,[role=dialog],[role=form],header,footer,nav,aside"));

/** Some pages have no form element, and others one around everything. So a button that sends also ends a form. */
function group(nodes: Node[], admits: (control: Control) => boolean): Control[][] {
  const groups: Control[][] = [];
  const open = new Map<Element | undefined, { controls: Control[]; button?: string }>();
  let last: ReturnType<typeof open.get>;
  const elements = nodes.filter(isElement);
  const end = elements.findLastIndex(isControl);
  for (const node of elements.slice(0, end + 1)) {
    if (isControl(node) && admits(node)) {
      const container = containerOf(node);
      // A password that stands alone belongs with the lone field before it, whatever the markup says.
      const isSecondHalf = node.type === "password" && last?.controls.length === 1 && !last.button;
      last =
        open.get(container) ??
        (isSecondHalf && /text|email|tel/.test(last?.controls[0]?.type ?? "") ? last : undefined);
      const hasPassword = last?.controls.some(({ type }) => type === "password");
      const isLoose = container?.localName !== "form" && node.type !== "password";
      if (!last || (last.button && (hasPassword || isLoose || speaksOf("mailing", last.button)))) {
        last = { controls: [] };
        groups.push(last.controls);
      }
      open.set(container, last);
      last.controls.push(node);
      last.button = undefined;
    } else if (last && !last.button && isButton(node) && isShown(node)) {
      const text = buttonText(node);
      if (isAction(text)) last.button = text;
    }
  }
  return groups;
}

function readForm(controls: Control[], nodes: Node[], others: Set<Node>): FormFacts {
  const [first, last] = [controls[0], controls.at(-1)] as [Control, Control];
  const container = containerOf(first);
  const reach = (from: Control, step: number) => {
    let index = nodes.indexOf(from);
    for (let count = 0; count < REACH && nodes[index + step] && !others.has(nodes[index + step] as Node); count++) {
      index += step;
    }
    return index;
  };
  const [start, end] = [nodes.indexOf(first), nodes.indexOf(last)];
  const isInside = (node: Node) => !container || lineOf(node.parentElement ?? undefined).includes(container);
  const before = nodes.slice(reach(first, -1), start);
  const after = nodes.slice(end, reach(last, 1) + 1);
  const shown = (among: Node[], test: (node: Element) => boolean) =>
    among.filter(isElement).filter((node) => test(node) && isShown(node));

  const rank = (node: Element) =>
    (isInside(node) ? 4 : 0) +
    (node.matches("[type=submit],[type=image],form button:not([type])") ? 2 : 0) +
    (isAction(buttonText(node)) ? 3 : 0);
  const [button] = shown(after, isButton)
    .filter((node) => !speaksOf("aside", buttonText(node)))
    .sort((a, b) => rank(b) - rank(a));
  const heading = shown(before, (node) => node.matches("h1,h2,h3,h4,legend,[role=heading]")).at(-1);
  const shared = lineOf(first).filter((node) => lineOf(last).includes(node) && node !== first);
  const action = container?.getAttribute("action")?.replace(/^.*\/\/[^/]*|\?.*/g, "");
  const said = [...before, ...nodes.slice(start, end), ...after].filter(
    (node) => isText(node) && isInside(node) && isShown(node.parentElement),
  );
  return {
    fields: controls.map((control) => readField(control, nodes)),
    button: button ? buttonText(button) : "",
    heading: tidy(textOf(heading ?? null)),
    names: tidy(
      action,
      ...attributes(container ?? shared[0], "id", "name", "class", "aria-label", "data-testid"),
      ...attributes(button, "id", "name"),
    ),
    text: plain(prose(said).slice(0, 3000)),
    hidesPassword: after.some(
      (node) => isElement(node) && node.matches("[type=password]") && node !== last && isInside(node),
    ),
    page: tidy(document.title, location.pathname),
  };
}

export function readForms(admits: (control: Control) => boolean): ReadForm[] {
  const nodes = allNodes();
  const groups = group(nodes, admits);
  return groups.map((controls) => {
    const others = new Set<Node>(groups.filter((other) => other !== controls).flat());
    return { controls, facts: readForm(controls, nodes, others) };
  });
}
