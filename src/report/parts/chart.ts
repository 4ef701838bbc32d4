import type { TopLevelSpec } from 'vega-lite';
import { Html, markup, type Content } from './html.js';

export type ChartSpec = TopLevelSpec;

export interface Figure {
  readonly spec: ChartSpec;
  readonly caption: string;
}

/** Okabe and Ito's colours, which readers with any common colour blindness can tell apart. */
export const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#555555'];

// Small enough for the labels to stay readable when a phone scales the drawing down.
const CONFIG: ChartSpec['config'] = {
  font: 'Helvetica, Arial, sans-serif',
  view: { stroke: null, continuousWidth: 350, continuousHeight: 210 },
  axis: { labelFontSize: 11, titleFontSize: 12, titleFontWeight: 'normal', gridColor: '#e8ebef', domain: false },
  legend: { orient: 'top', title: null, labelFontSize: 12, columns: 3 },
  range: { category: PALETTE },
};

/** Draws a Vega-Lite chart with inline data. The libraries take 0.2 s to load, so they load here. */
export async function chartSvg(spec: ChartSpec): Promise<Html> {
  const [{ parse, View }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const view = new View(parse(compile(spec, { config: CONFIG }).spec), { renderer: 'none' });
  try {
    return new Html(compact(withStableIds(await view.toSVG())));
  } finally {
    view.finalize();
  }
}

/** Vega numbers clips and gradients as it goes. Named by their content, they do not depend on what was drawn before. */
function withStableIds(svg: string): string {
  for (const [, id, content] of svg.matchAll(
    /<(?:clipPath|linearGradient) id="(\w+)"(.*?)<\/(?:clipPath|linearGradient)>/g,
  )) {
    const name = `def${[...content].reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) >>> 0, 0)}`;
    svg = svg.replaceAll(` id="${id}"`, ` id="${name}"`).replaceAll(`="url(#${id})"`, `="url(#${name})"`);
  }
  return svg;
}

/** A tenth of a pixel is fine enough, and a point that repeats the last one draws nothing. */
function compact(svg: string): string {
  return svg.replace(
    /(<path [^<>]*\bd="|(?<=<[^<>]*) transform=")([^"]*)/g,
    (_, opening: string, path: string) =>
      opening +
      path
        .replace(/\d+\.\d{2,}(?![\de])/g, (number) => String(Number(Number(number).toFixed(1))))
        .replace(/(L[^A-Za-z]+)\1+(?=[A-Za-z]|$)/g, '$1'),
  );
}

export async function chartFigure(spec: ChartSpec, caption: Content): Promise<Html> {
  return markup`<figure>${await chartSvg(spec)}<figcaption>${caption}</figcaption></figure>\n`;
}

export const drawFigure = ({ spec, caption }: Figure): Promise<Html> => chartFigure(spec, caption);

/** Stacks the `weight` of each `name` in the order of `place`. */
export function stackedWeights(title: string, domain: string[], range: string[], legend: object = {}): object {
  return {
    y: { field: 'weight', type: 'quantitative', title, scale: { nice: false }, axis: { format: '~%', tickCount: 5 } },
    color: { field: 'name', type: 'nominal', scale: { domain, range }, legend: { ...legend, symbolType: 'square' } },
    order: { field: 'place' },
  };
}
