import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** These two are also in list.css. */
export const ROW_HEIGHT = 52;
export const HEADING_HEIGHT = 28;

/** Firefox lays out nothing taller than about 17 million pixels. A longer list scrolls faster instead. */
const TALLEST = 8_000_000;

/** Turns the scrolling of a tall, nearly empty element into a position among `total` rows, and back. */
export function useViewport() {
  const scroller = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const [height, setHeight] = useState(innerHeight);

  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;
    // A pane that is out of sight has no height, and keeps its rows.
    const measure = () => element.clientHeight > 0 && setHeight(element.clientHeight);
    // Measuring at once would lay the frame out twice. There is a spare row to fill the gap meanwhile.
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(element);
    element.onscroll = () => setTop(element.scrollTop);
    return () => observer.disconnect();
  }, []);

  const rows = height / ROW_HEIGHT;
  return {
    scroller,
    top,
    height,
    rows,
    /** How many pixels of scrolling pass one row. */
    stepFor: (total: number) => Math.min(ROW_HEIGHT, TALLEST / total),
    scrollTo(pixels: number) {
      if (!scroller.current) return;
      scroller.current.scrollTop = pixels;
      setTop(scroller.current.scrollTop);
    },
  };
}
