import { useEffect, useState } from "preact/hooks";
import { fromHex } from "../../crypto/bytes.ts";
import { categoryIcon } from "../editor/templates.ts";
import { hostOf } from "../entry/links.ts";
import { Icon } from "../ui/icon.tsx";
import type { Brand } from "./brands.ts";

export interface Props {
  entry: { title: string; urls: string[]; icon?: string; category?: string };
  size?: "small" | "large";
}

type Brands = typeof import("./brands.ts");
let loadedBrands: Brands | undefined;

/** Letters stand in until the marks have arrived, and for good if they never do. */
function useBrands(wanted: boolean): Brands | undefined {
  const [hadBrands, setLoaded] = useState(loadedBrands !== undefined);
  useEffect(() => {
    if (!wanted || hadBrands) return;
    import("./brands.ts").then(
      (brands) => {
        loadedBrands = brands;
        setLoaded(true);
      },
      () => undefined,
    );
  }, [wanted]);
  return loadedBrands;
}

const HUES = 8;
const graphemes = new Intl.Segmenter();

export function firstLetter(text: string): string {
  return graphemes.segment(text.trim()).containing(0)?.segment.toUpperCase() ?? "";
}

function hueOf(text: string): number {
  return [...text.slice(0, 32)].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % HUES;
}

/** The icon that was chosen, else the mark of the entry's site, else its category's, else its first letter. */
export function EntryTile({ entry, size, uploads }: Props & { uploads?: ReadonlyMap<string, string> }) {
  const { title, urls, icon, category } = entry;
  const [, kind, name = ""] = /^(letter|brand|upload):(.*)$/s.exec(icon ?? "") ?? [];
  const brands = useBrands(kind === "brand" || urls.length > 0);

  // As an image, an SVG file can neither run script nor load anything.
  const image = kind === "upload" ? uploads?.get(name) : undefined;
  if (image) return <img class="tile" data-size={size} src={image} alt="" />;

  const brand = kind
    ? kind === "brand" && brands?.BRANDS.find(({ slug }) => slug === name)
    : urls.map((url) => brands?.brandAt(hostOf(url))).find(Boolean);
  if (brand) return <BrandTile brand={brand} size={size} />;

  const symbol = categoryIcon(category ?? "");
  const letter = firstLetter(kind === "letter" ? name : title);
  const useSymbol = letter === "" || (kind !== "letter" && !["all", "key", "sync"].includes(symbol));
  return (
    <span class="tile" data-size={size} data-hue={hueOf(useSymbol ? symbol : title)} aria-hidden="true">
      {useSymbol ? <Icon name={symbol} /> : letter}
    </span>
  );
}

function BrandTile({ brand, size }: { brand: Brand; size?: Props["size"] }) {
  const [red = 0, green = 0, blue = 0] = fromHex(brand.hex);
  const isLight = 0.3 * red + 0.59 * green + 0.11 * blue > 175;
  return (
    <span class="tile brand" data-size={size} style={{ background: `#${brand.hex}` }} aria-hidden="true">
      <svg viewBox="0 0 24 24" fill={isLight ? "#111" : "#fff"} aria-hidden="true">
        <path d={brand.path} />
      </svg>
    </span>
  );
}
