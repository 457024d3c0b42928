/// <reference path="../../../asset-imports.d.ts" />
import { escapeControls, escapeMarkup, formatCount } from "@ub/text";
import script from "../browser/interact.js?raw";
import type { Box, Boxes } from "./boxes";
import { MAX_VISIBLE_TEXT, refuseSize } from "./limits";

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
  /** Whether some boxes that are too thin to see are missing. */
  readonly cut: boolean;
  readonly legend: Legend | undefined;
  readonly boxes: Boxes;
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

/** The least share of the whole that a box needs to be drawn in a picture of this width. */
export function visibleShare(width: number): number {
  return SIZES.thinnest / (width - 2 * SIZES.margin);
}

export function drawSvg(picture: Picture): string {
  const { width, hanging } = picture;
  const { visible } = picture.boxes;
  const { margin, header, footer, row } = SIZES;
  const scale = (width - 2 * margin) / visible[0]!.width;
  if (visible.reduce((sum, { name }) => sum + name.length, 0) > MAX_VISIBLE_TEXT) {
    refuseSize(
      `the names that it shows have more than ${formatCount(MAX_VISIBLE_TEXT)} characters`,
    );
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
    `<metadata>${scriptData(picture, rows)}</metadata>`,
    `<script><![CDATA[\n${script}]]></script>`,
    "</svg>\n",
  ].join("\n");
}

function drawBox(box: Box, x: number, y: number, width: number): string {
  const { row, baseline, padding, character } = SIZES;
  const label = shorten(escapeControls(box.name), Math.floor((width - padding) / character));
  const gap = Math.min(1, width / 4);
  return [
    `<g><title>${text(box.name)}\n${text(box.details)}${box.place ? `\n${text(box.place)}` : ""}</title>`,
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
function scriptData({ boxes, hanging, cut }: Picture, rows: number): string {
  const shared = {
    labels: boxes.labels.values.map(({ name, color, place }) => {
      return [escapeControls(name), color, ...(place ? [escapeControls(place)] : [])];
    }),
    sizes: boxes.sizes.values.map(({ width, details, color }) => {
      return [width, escapeControls(details), ...(color ? [color] : [])];
    }),
    endings: boxes.endings.values.map(escapeControls),
  };
  const rest = escapeMarkup(JSON.stringify({ sizes: SIZES, hanging, cut, rows, shared }));
  return `{"boxes":${boxes.packed()},${rest.slice(1)}`;
}

function shorten(name: string, room: number): string {
  if (room < 1) return "";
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
