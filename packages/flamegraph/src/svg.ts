/// <reference path="../../../asset-imports.d.ts" />
import { escapeControls, escapeMarkup, formatCount } from "@ub/text";
import script from "../browser/interact.js?raw";
import { MAX_VISIBLE_FRAMES, refuseSize } from "./limits";

/** A frame, ready to draw. The first box spans the graph, and descendants follow their box. */
export interface Box {
  readonly name: string;
  readonly depth: number;
  readonly start: number;
  readonly width: number;
  readonly color: string;
  readonly details: string;
}

interface Legend {
  readonly from: string;
  readonly to: string;
  readonly colors: readonly string[];
}

export interface Picture {
  readonly title: string;
  readonly subtitle: string;
  readonly width: number;
  /** Whether the first box is at the top, with the others below it. */
  readonly hanging: boolean;
  readonly legend: Legend | undefined;
  readonly boxes: readonly Box[];
}

/** In pixels. The script gets these too, and redraws by them. */
const SIZES = {
  margin: 16,
  header: 68,
  footer: 36,
  row: 18,
  baseline: 12.5,
  padding: 4,
  character: 6.7,
  thinnest: 0.4,
} as const;

const STYLE = `
.flame-graph { font: 12px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #57534e; }
.flame-graph .title { font-size: 17px; font-weight: 600; fill: #1c1917; }
.flame-graph .frames text, .flame-graph .tooltip .name {
  font: 11px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
.flame-graph .frames text { fill: #1c1917; pointer-events: none; }
.flame-graph .frames g { cursor: pointer; }
.flame-graph .frames g:hover rect { stroke: #1c1917; }
.flame-graph .frames .outer { opacity: 0.55; }
.flame-graph .frames .match rect { fill: #c4a1ff; }
.flame-graph .frames .other rect { fill-opacity: 0.35; }
.flame-graph .reset { fill: #1d4ed8; cursor: pointer; }
.flame-graph .tooltip { pointer-events: none; fill: #fafaf9; }
.flame-graph .tooltip rect { fill: #292524; }
.flame-graph input {
  box-sizing: border-box; width: 100%; height: 100%; padding: 0 8px; font: inherit;
  border: 1px solid #d6d3d1; border-radius: 5px; outline-offset: -2px;
}
`;

export function drawSvg(picture: Picture): string {
  const { width, hanging, boxes } = picture;
  const { margin, header, footer, row, thinnest } = SIZES;
  const scale = (width - 2 * margin) / boxes[0]!.width;
  const visible = boxes.filter((box) => box.width * scale >= thinnest);
  if (visible.length > MAX_VISIBLE_FRAMES) {
    refuseSize(`it would show more than ${formatCount(MAX_VISIBLE_FRAMES)} frames at once`);
  }
  const rows = visible.reduce((most, box) => Math.max(most, box.depth + 1), 0);
  const height = header + rows * row + footer;
  const top = (box: Box) => header + row * (hanging ? box.depth : rows - 1 - box.depth);
  return [
    `<?xml version="1.0" encoding="UTF-8"?>`,
    `<svg xmlns="http://www.w3.org/2000/svg" class="flame-graph" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<title>${text(picture.title)}</title>`,
    `<style>${STYLE}</style>`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    `<text class="title" x="${margin}" y="30">${text(picture.title)}</text>`,
    `<text x="${margin}" y="50">${text(picture.subtitle)}</text>`,
    `<g class="frames">`,
    ...visible.map((box) => drawBox(box, margin + box.start * scale, top(box), box.width * scale)),
    "</g>",
    `<g class="footer" transform="translate(${margin} ${height - footer})">`,
    picture.legend ? drawLegend(picture.legend) : "",
    "</g>",
    `<metadata>${escapeMarkup(scriptData(picture, rows))}</metadata>`,
    `<script><![CDATA[\n${script}]]></script>`,
    "</svg>\n",
  ].join("\n");
}

function drawBox(box: Box, x: number, y: number, width: number): string {
  const { row, baseline, padding, character } = SIZES;
  const label = shorten(escapeControls(box.name), Math.floor((width - padding) / character));
  const gap = Math.min(1, width / 4);
  return [
    `<g><title>${text(box.name)}\n${text(box.details)}</title>`,
    `<rect x="${round(x)}" y="${y}" width="${round(width - gap)}" height="${row - 1}" rx="2" fill="${box.color}"/>`,
    label && `<text x="${round(x + padding)}" y="${y + baseline}">${text(label)}</text>`,
    "</g>",
  ].join("");
}

function drawLegend({ from, to, colors }: Legend): string {
  const [left, step] = [48, 18];
  const swatches = colors.map(
    (color, i) =>
      `<rect x="${left + i * step}" y="12" width="17" height="12" rx="2" fill="${color}"/>`,
  );
  const end = left + colors.length * step + 6;
  return `<text y="22">${from}</text>${swatches.join("")}<text x="${end}" y="22">${to}</text>`;
}

/** Every box, also those too thin to draw: a zoom shows them, and a search counts them. */
function scriptData({ boxes, hanging }: Picture, rows: number): string {
  const strings = new Map<string, number>();
  const indexOf = (value: string) => {
    if (!strings.has(value)) strings.set(value, strings.size);
    return strings.get(value)!;
  };
  const packed = boxes.map(({ depth, start, width, name, color, details }) => [
    ...[depth, start, width],
    ...[name, color, details].map(indexOf),
  ]);
  const texts = Array.from(strings.keys(), escapeControls);
  return JSON.stringify({ sizes: SIZES, hanging, rows, texts, boxes: packed });
}

function shorten(name: string, room: number): string {
  const characters = [...name];
  if (characters.length <= room) return name;
  return room < 4 ? "" : `${characters.slice(0, room - 1).join("")}…`;
}

function text(value: string): string {
  return escapeMarkup(escapeControls(value));
}

function round(pixels: number): number {
  return Math.round(pixels * 100) / 100;
}
