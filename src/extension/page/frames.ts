// Places the extension's own frames in the page. What they show is out of the page's reach, and of this script's.
import type { FrameName } from "../messages.ts";

interface Shown {
  host: HTMLElement;
  frame: HTMLIFrameElement;
  /** The field that a menu belongs to. */
  anchor?: HTMLElement;
  height: number;
  takesFocus?: boolean;
}

const GAP = 4;
const MARGIN = 12;
const OFFER_WIDTH = 360;
const MENU_WIDTHS = [280, 380] as const;

const shown = new Map<FrameName, Shown>();
const hosts = new WeakSet<Element>();

export const isOwnFrame = (node: Element) => hosts.has(node);
export const shownFrame = (name: FrameName) => shown.get(name);

function setStyle({ style }: HTMLElement, rules: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(rules)) {
    style.setProperty(name, typeof value === "number" ? `${Math.round(value)}px` : value, "important");
  }
}

/** Shows `content` in the top layer, where the page's styles and scripts cannot reach it. */
export function overlay(content: HTMLElement, rules: Record<string, string | number>, near?: Element): HTMLElement {
  const host = document.createElement("div");
  hosts.add(host);
  host.attachShadow({ mode: "closed" }).append(content);
  host.popover = "manual";
  setStyle(host, { all: "initial", display: "block", position: "fixed", ...rules });
  // All that is outside a modal dialog is inert.
  (near?.closest("dialog:modal") ?? document.querySelector("dialog:modal") ?? document.documentElement).append(host);
  host.showPopover();
  return host;
}

function place({ host, anchor, height }: Shown): void {
  const field = anchor?.getBoundingClientRect();
  const wanted = field ? Math.min(Math.max(field.width, MENU_WIDTHS[0]), MENU_WIDTHS[1]) : OFFER_WIDTH;
  const room = Math.min(innerWidth, document.documentElement.clientWidth);
  const width = Math.min(wanted, room);
  const left = Math.max(0, field ? Math.min(field.left, room - width) : room - width - MARGIN);
  let top = field ? field.bottom + GAP : MARGIN;
  if (field && top + height > innerHeight && field.top > innerHeight - top) top = Math.max(0, field.top - GAP - height);
  setStyle(host, { left, top, width, height: Math.max(0, Math.min(height, innerHeight - top)) });
}

/** Fields move without any event: in an animation, or when a message appears above them. */
function follow(menu: Shown, last?: string): void {
  if (shown.get("menu") !== menu) return;
  if (!menu.anchor?.checkVisibility()) closeFrame("menu");
  const now = JSON.stringify([menu.anchor?.getBoundingClientRect(), innerWidth, innerHeight]);
  if (now !== last) place(menu);
  requestAnimationFrame(() => follow(menu, now));
}

export function openFrame(name: FrameName, url: string, anchor?: HTMLElement, takesFocus?: boolean): void {
  closeFrame(name);
  const frame = document.createElement("iframe");
  frame.src = url;
  frame.title = "Coffer";
  frame.style.cssText =
    "display:block;width:100%;height:100%;border:0;border-radius:10px;color-scheme:light dark;box-shadow:0 0 0 1px #8885,0 8px 24px #0004";
  const opened = { host: overlay(frame, { visibility: "hidden" }, anchor), frame, anchor, height: 0, takesFocus };
  shown.set(name, opened);
  if (anchor) follow(opened);
  else {
    place(opened);
    addEventListener("resize", placeOffer);
  }
}

function placeOffer(): void {
  const offer = shown.get("offer");
  if (offer) place(offer);
}

export function resizeFrame(name: FrameName, height: number): void {
  const opened = shown.get(name);
  if (!opened) return;
  opened.height = height;
  place(opened);
  setStyle(opened.host, { visibility: "visible" });
  if (opened.takesFocus) opened.frame.focus();
  opened.takesFocus = false;
}

export function closeFrame(name: FrameName, refocus?: boolean): void {
  const opened = shown.get(name);
  shown.delete(name);
  if (refocus) opened?.anchor?.focus();
  opened?.host.remove();
}
