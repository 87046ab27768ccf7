// The page as it is drawn: through shadow roots, closed ones too, and through slots.

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const TYPED = /^(text|email|password|tel|number|date|month|search|url|textarea|select-one)$/;

export const isControl = (node: Element): node is Control =>
  /^(input|select|textarea)$/.test(node.localName) && TYPED.test((node as Control).type);

export const isSelect = (control: Control): control is HTMLSelectElement => control.localName === "select";

const BUTTONS = "button,[role=button],[type=submit],[type=image],[type=button]";
const MAKESHIFT_BUTTONS = "[class*=btn i],[class*=button i],a:not([href]),a[href='#'],a[href^=javascript]";

export const isButton = (node: Element) =>
  node.matches(BUTTONS) ||
  (node.matches(MAKESHIFT_BUTTONS) && !node.matches("input,label") && !node.querySelector(`${BUTTONS},input,a`));

/** Asking the browser is slow, and only these elements can have a shadow root. */
const HOSTS = /-|^(div|span|p|section|article|aside|main|header|footer|nav|body|blockquote|h\d)$/;

export function shadowOf(node: Element): ShadowRoot | null {
  if (!(node instanceof HTMLElement && HOSTS.test(node.localName))) return null;
  const inFirefox = (node as { openOrClosedShadowRoot?: ShadowRoot | null }).openOrClosedShadowRoot;
  return node.shadowRoot ?? inFirefox ?? chrome.dom?.openOrClosedShadowRoot(node) ?? null;
}

export const rootOf = (node: Node) => node.getRootNode() as Document | ShadowRoot;

// A form's fields hide its properties of the same name, so a page could lead a walk in circles.
const builtIn = <Value>(type: { prototype: object }, name: string, node: Node): Value =>
  Reflect.get(type.prototype, name, node);

export function parentOf(node: Element): Element | undefined {
  const parent = builtIn<Element | null>(Element, "assignedSlot", node) ?? builtIn<Node>(Node, "parentNode", node);
  if (parent?.nodeType === Node.ELEMENT_NODE) return parent as Element;
  return parent?.nodeType === Node.DOCUMENT_FRAGMENT_NODE ? (parent as ShadowRoot).host : undefined;
}

/** The element itself, then its ancestors. */
export function lineOf(node: Element | undefined): Element[] {
  const line = [];
  for (let at = node; at; at = parentOf(at)) line.push(at);
  return line;
}

const WORDLESS = /^(head|script|style|noscript|svg|select|textarea)$/;

/** A plain element whose own content is drawn has no closed root worth the question, which a large page would feel. */
function mayHideRoot(node: Element, name: string): boolean {
  if (name.includes("-") || !node.firstChild) return true;
  const child = node.firstElementChild;
  return child ? !child.checkVisibility() : name === "div" || !node.textContent?.trim();
}

/** Every element and text in reading order, but for what holds no prose. */
export function allNodes(from: Node = document.documentElement, nodes: Node[] = []): Node[] {
  nodes.push(from);
  if (!isElement(from)) return nodes;
  const name = from.localName;
  if (WORDLESS.test(name)) return nodes;
  const assigned = name === "slot" ? (from as HTMLSlotElement).assignedNodes() : [];
  for (const child of assigned) allNodes(child, nodes);
  if (assigned.length > 0) return nodes;
  const parent = from.shadowRoot ?? (HOSTS.test(name) && mayHideRoot(from, name) ? shadowOf(from) : null) ?? from;
  for (
    let child = builtIn<Node | null>(Node, "firstChild", parent);
    child;
    child = builtIn(Node, "nextSibling", child)
  ) {
    allNodes(child, nodes);
  }
  return nodes;
}

export const isElement = (node: Node): node is Element => node.nodeType === Node.ELEMENT_NODE;

export const allControls = () => allNodes().filter(isElement).filter(isControl);

function innermost(pick: (root: Document | ShadowRoot) => Element | null): Element | undefined {
  let found: Element | undefined;
  for (let next = pick(document); next && next !== found; ) {
    found = next;
    const root = shadowOf(found);
    next = root && pick(root);
  }
  return found;
}

export const focusedElement = () => innermost((root) => root.activeElement);

/** An event's own path stops at a closed shadow root. A click by keyboard has no place. */
export const clickedElement = ({ clientX, clientY, detail, type }: MouseEvent) =>
  type === "click" && detail === 0 ? focusedElement() : innermost((root) => root.elementFromPoint(clientX, clientY));

/** Hears only what the browser itself reports, and before any script of the page does. */
export function onTrusted<Type extends keyof WindowEventMap>(
  type: Type,
  listener: (event: WindowEventMap[Type]) => void,
): void {
  addEventListener(type, (event) => event.isTrusted && listener(event), true);
}
