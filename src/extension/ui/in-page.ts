// What the menu and the offer share: each is a frame in a page that may cover it, fade it or cut it off.
import { ignoreHaste, SETTLING_MS } from "./deliberate.ts";

/** Not yet in TypeScript's library, nor in Firefox. */
type Tracked = IntersectionObserverEntry & { isVisible?: boolean };

const root = document.documentElement;

/** Whether the browser has seen all of this frame, unobscured, for long enough to be read. */
export const isVouched = () => root.dataset.sight === "vouched";

function watchSight(): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const onChange = (entries: Tracked[]) => {
    const { isVisible, intersectionRatio = 0 } = entries.at(-1) ?? {};
    const isWhole = isVisible === true && intersectionRatio >= 0.98;
    clearTimeout(timer);
    root.dataset.sight = isWhole ? "settling" : "doubted";
    if (isWhole) timer = setTimeout(() => Object.assign(root.dataset, { sight: "vouched" }), SETTLING_MS);
  };
  const options = { trackVisibility: true, delay: 100, threshold: [0, 0.98] };
  new IntersectionObserver(onChange, options).observe(document.body);
}

/** Tells the page's script the frame's height whenever that changes. */
export function startFrame(resize: (height: number) => Promise<unknown>): void {
  let told = 0;
  const measure = () => {
    const height = Math.ceil(document.body.getBoundingClientRect().height);
    if (height !== told && height > 0) resize(height).catch(() => {});
    told = height;
  };
  // A frame that is still hidden is not laid out by itself, so a ResizeObserver alone would wait for ever.
  new MutationObserver(measure).observe(document.body, { childList: true, subtree: true, characterData: true });
  new ResizeObserver(measure).observe(document.body);
  watchSight();
  ignoreHaste(() => root.dataset.sight === "settling");
}
