// Draws rows of bars over a time axis. The font has one width, so that text can be fitted.
import { escapeControls, escapeMarkup, formatDuration } from "@ub/text";

export interface Bar {
  readonly startUs: number;
  readonly lengthUs: number;
  readonly color: keyof typeof COLORS;
}

export interface Row {
  readonly label: string;
  readonly text: string;
  readonly bars: readonly Bar[];
}

export interface Chart {
  readonly captions: readonly string[];
  readonly stages: readonly Row[];
  readonly accumulated: readonly Row[];
}

const COLORS = { blue: "#3b7dd8", red: "#d9534f", gray: "#a0a7b0" };
const MARGIN = 16;
const LETTER = 7.3;
const ROW = 24;
const BARS_HEIGHT = 16;
const PLOT_WIDTH = 560;
const MAX_LETTERS = 56;

export function drawChart(title: string, { captions, stages, accumulated }: Chart): string {
  const heading: Row[] = [{ label: "Accumulated time:", text: "", bars: [] }];
  const rows = [...stages, ...(accumulated.length > 0 ? heading : []), ...accumulated];
  const left = 2 * MARGIN + widthOf(rows.map(({ label }) => shorten(label)));
  const textX = left + PLOT_WIDTH + MARGIN;
  const right = textX + widthOf(rows.map(({ text }) => text));
  const width = Math.ceil(Math.max(right, MARGIN + 1.35 * widthOf([title]), widthOf(captions)));
  const top = 62 + 18 * captions.length;
  const bottom = top + ROW * rows.length;
  const endsUs = rows.flatMap(({ bars }) => bars.map((bar) => bar.startUs + bar.lengthUs));
  const spanUs = Math.max(1, ...endsUs);
  const xOf = (us: number) => +(left + (PLOT_WIDTH * us) / spanUs).toFixed(1);

  const size = [width + 2 * MARGIN, bottom + MARGIN];
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${size[0]}" height="${size[1]}" viewBox="0 0 ${size.join(" ")}" font-family="monospace" font-size="12" fill="#222">`,
    `<title>${plain(title)}</title>`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    text(MARGIN, 26, title, ' font-size="16" font-weight="bold"'),
    ...captions.map((caption, i) => text(MARGIN, 46 + 18 * i, caption)),
  ];
  for (let us = 0, stepUs = tickStep(spanUs); us <= spanUs; us += stepUs) {
    parts.push(
      `<path d="M${xOf(us)} ${top}V${top + ROW * stages.length}" stroke="#ddd"/>`,
      text(
        xOf(us),
        top - 6,
        us === 0 ? "0" : formatDuration(us),
        ' text-anchor="middle" fill="#666"',
      ),
    );
  }
  for (const [i, { label, text: figures, bars }] of rows.entries()) {
    const y = top + ROW * i;
    const height = BARS_HEIGHT / bars.length;
    const rects = bars.map(({ startUs, lengthUs, color }, n) => {
      // Even the shortest stage shows where it is.
      const length = Math.max(1, (PLOT_WIDTH * lengthUs) / spanUs).toFixed(1);
      return `<rect x="${xOf(startUs)}" y="${y + 4 + n * height}" width="${length}" height="${height}" fill="${COLORS[color]}"/>`;
    });
    const name = text(MARGIN, y + 16, shorten(label), bars.length ? "" : ' font-weight="bold"');
    const tip = `<title>${plain(`${label} ${figures}`)}</title>`;
    parts.push(`<g>${tip}${name}${rects.join("")}${text(textX, y + 16, figures)}</g>`);
  }
  return `${parts.join("\n")}\n</svg>\n`;
}

/** 1, 2 or 5 times a power of ten, for at most eight steps. */
function tickStep(spanUs: number): number {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(spanUs / 8)));
  return [1, 2, 5, 10].map((n) => n * power).find((step) => spanUs / step <= 8) ?? spanUs;
}

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${x}" y="${y}"${attributes}>${plain(content)}</text>`;
}

function plain(content: string): string {
  return escapeMarkup(escapeControls(content));
}

function shorten(label: string): string {
  const letters = [...escapeControls(label)];
  if (letters.length <= MAX_LETTERS) return label;
  return `${letters.slice(0, MAX_LETTERS / 2 - 1).join("")}…${letters.slice(-MAX_LETTERS / 2).join("")}`;
}

function widthOf(texts: readonly string[]): number {
  return Math.ceil(LETTER * Math.max(0, ...texts.map((one) => escapeControls(one).length)));
}
