// Whether a person can see a field, now or by scrolling. One that they cannot see gets nothing.
import { isOwnFrame } from "./frames.ts";
import { allNodes, isElement, lineOf, parentOf, rootOf } from "./tree.ts";

/** The usual border and padding make a field of no size 8 pixels by 6. */
const SMALLEST_PX = 10;
/** The side of a patch that must be in sight, since a clip or a cover can leave a single point free. */
const PATCH_PX = 4;
const MOST_BLUR_PX = 6;
const FAINTEST = 0.2;
/** What lies under a layer more opaque than this counts as covered. A dimmed page does not. */
const OPAQUE = 0.85;
/** Nobody scrolls this far past the end of a page. */
const FAR_PX = 1200;

const viewOf = (node: Element) => node.ownerDocument.defaultView ?? window;
const alphaOf = (colour: string) => Number(/(?:^rgba\(.*,|\/) *([\d.]+)\)$/.exec(colour)?.[1] ?? 1);

function opacityOf(node: Element): number {
  let opacity = 1;
  for (const at of lineOf(node)) {
    const style = getComputedStyle(at);
    opacity *= Number(style.opacity);
    for (const [, share] of style.filter.matchAll(/opacity\(([\d.e-]+)/g)) opacity *= Number(share);
    const isBlurredAway = Number(/blur\(([\d.]+)/.exec(style.filter)?.[1]) > MOST_BLUR_PX;
    const mask = style.maskImage.match(/rgba?\([^)]*\)/g);
    if (isBlurredAway || mask?.every((colour) => alphaOf(colour) < FAINTEST)) return 0;
  }
  return opacity;
}

/** Enough of it lies where scrolling can bring it. */
function isWithinReach(node: Element): boolean {
  const { innerWidth, innerHeight, scrollX, scrollY } = viewOf(node);
  let { left, right, top, bottom } = node.getBoundingClientRect();
  let position = "static";
  for (const at of lineOf(node)) {
    const style = getComputedStyle(at);
    if (style.display === "contents" || at === node.ownerDocument.documentElement) continue;
    const box = at.getBoundingClientRect();
    const holdsAll = style.transform !== "none";
    const isEscaped = !holdsAll && (position === "fixed" || (position === "absolute" && style.position === "static"));
    const shift = Math.max(Number.parseFloat(style.top) || 0, new DOMMatrix(style.transform).f);
    if (shift > FAR_PX && box.top > (parentOf(at)?.getBoundingClientRect().bottom ?? 0) + FAR_PX) return false;
    if (isEscaped) continue;
    position = style.position;
    if (at === node || at === node.ownerDocument.body || style.display === "inline") continue;
    if (/hidden|clip/.test(style.overflowX)) [left, right] = [Math.max(left, box.left), Math.min(right, box.right)];
    if (/hidden|clip/.test(style.overflowY)) [top, bottom] = [Math.max(top, box.top), Math.min(bottom, box.bottom)];
    else if (style.overflowY !== "visible") {
      if (bottom + at.scrollTop <= box.top) return false;
      // Scrolling brings it anywhere within this box.
      [top, bottom] = [box.top, bottom - top < SMALLEST_PX ? box.top : box.bottom];
    }
  }
  if (Math.min(right - left, bottom - top, innerWidth, innerHeight) < SMALLEST_PX) return false;
  if (position === "fixed") return right > 0 && bottom > 0 && left < innerWidth && top < innerHeight;
  return right + scrollX > 0 && bottom + scrollY > 0 && left < innerWidth + FAR_PX;
}

function isOpaque(node: Element): boolean {
  const { backgroundColor, backgroundImage } = getComputedStyle(node);
  const isPicture = /^(img|video|canvas|iframe|embed|object)$/.test(node.localName) || backgroundImage !== "none";
  const alpha = isPicture ? 1 : alphaOf(backgroundColor);
  return alpha > OPAQUE && alpha * opacityOf(node) > OPAQUE;
}

/** Undefined while it is scrolled out of view, where the browser cannot say. */
function isUncovered(node: Element): boolean | undefined {
  const { left, top, width, height } = node.getBoundingClientRect();
  const y = top + height / 2;
  const line = lineOf(node);
  const isClear = (share: number, offset: number) => {
    const stack = rootOf(node).elementsFromPoint(left + width * share + offset, y + offset);
    const depth = stack.indexOf(node);
    return depth >= 0 && !stack.slice(0, depth).some((above) => !isOwnFrame(above) && isOpaque(above));
  };
  if ([0.5, 0.15, 0.85].some((share) => isClear(share, 0) && isClear(share, PATCH_PX))) return true;
  const { innerWidth, innerHeight } = viewOf(node);
  const isScrolledOut = (at: Element) => {
    const box = at.getBoundingClientRect();
    return /auto|scroll/.test(getComputedStyle(at).overflowY) && (y < box.top || y + PATCH_PX >= box.bottom);
  };
  const isOutside = y < 0 || y + PATCH_PX >= innerHeight - 1 || left + width < 0 || left + width * 0.15 >= innerWidth;
  return isOutside || line.some(isScrolledOut) ? undefined : false;
}

/** No text, border or ground. Code fields are often made so, over boxes that the page draws. */
function isBlank(node: Element): boolean {
  const { color, backgroundColor, borderBottomColor, borderBottomWidth } = getComputedStyle(node);
  const colours = [color, backgroundColor, ...(borderBottomWidth === "0px" ? [] : [borderBottomColor])];
  return colours.every((colour) => alphaOf(colour) === 0) && !node.matches("iframe,[autocomplete=one-time-code]");
}

/** A frame's element can be read only from the same origin. */
function withFrames(node: Element): Element[] {
  const frame = viewOf(node).frameElement;
  return frame ? [node, ...withFrames(frame)] : [node];
}

const isDrawn = (node: Element) =>
  node.checkVisibility({ visibilityProperty: true }) &&
  opacityOf(node) >= FAINTEST &&
  isWithinReach(node) &&
  !isBlank(node);

/** A bar that stays in place, such as a notice about cookies, covers a field only until the page is scrolled. */
function mayScrollClear(node: Element): boolean {
  const { top } = node.getBoundingClientRect();
  const { innerHeight, document } = viewOf(node);
  return top > innerHeight * 0.6 && document.documentElement.scrollHeight > innerHeight;
}

/** Changes nothing in the page, and so gives the benefit of the doubt to what is scrolled out of view. */
export const seemsVisible = (field: Element) =>
  withFrames(field).every((node) => isDrawn(node) && (isUncovered(node) !== false || mayScrollClear(node)));

/** The last word before filling. It scrolls to a field if need be, so that the person sees what is filled. */
export function provenVisible<Field extends Element>(fields: Field[]): Field[] {
  if (fields.length === 0) return [];
  // The browser leaves layers that let clicks through out of its answer, unless they are made to take them.
  const layers = withFrames(document.documentElement)
    .flatMap((node) => allNodes(node.ownerDocument.documentElement))
    .filter((node): node is HTMLElement => isElement(node) && getComputedStyle(node).pointerEvents === "none")
    .filter(isOpaque)
    .map((layer) => ({ layer, style: layer.style.cssText }));
  for (const { layer } of layers) layer.style.setProperty("pointer-events", "auto", "important");
  try {
    return fields.filter((field) => {
      const nodes = withFrames(field);
      if (!nodes.every(isDrawn)) return false;
      if (nodes.every(isUncovered)) return true;
      field.scrollIntoView({ block: "center", behavior: "instant" });
      return nodes.every(isUncovered);
    });
  } finally {
    for (const { layer, style } of layers) layer.style.cssText = style;
  }
}
