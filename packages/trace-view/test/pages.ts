import { inflateSync } from "node:zlib";
import { type Capture, captureOfOutline } from "@ub/testing";
import { buildTrace, readDump, readSymbols, type Trace } from "@ub/trace-format";
import { type RenderPageOptions, renderPage } from "@ub/trace-view";

export const traceOf = ({ dump, map }: Capture) =>
  buildTrace(readDump(dump, { file: "boot.trace" }), readSymbols(map));

export const outlined = (outline: string) => traceOf(captureOfOutline(outline));

export async function pageOf(trace: Trace, options: RenderPageOptions = {}) {
  const { html: chunks, diagnostics } = await renderPage(trace, options);
  const html = [...chunks].join("");
  return { html, diagnostics, data: JSON.parse(/id="data">(.*?)<\/script>/s.exec(html)![1]) };
}

export function numbersOf(column: string): number[] {
  const numbers: number[] = [];
  let [value, shift] = [0n, 0n];
  for (const byte of inflateSync(Buffer.from(column, "base64"))) {
    value |= BigInt(byte & 127) << shift;
    shift += 7n;
    if (byte > 127) continue;
    numbers.push(Number(value));
    [value, shift] = [0n, 0n];
  }
  return numbers;
}

/** A page's timeline, with a line for each call: its name indented, its start and its end. */
export function timelineOf(data, index = 0): string[] {
  const { events } = data.recordings[index];
  const [steps, merged] = [numbersOf(events.stepsUs), numbersOf(events.merged)];
  const lines: string[] = [];
  const open: number[] = [];
  let nowUs = 0;
  for (const [i, code] of numbersOf(events.codes).entries()) {
    nowUs += steps[i];
    const func = data.functions[(code >> 3) - 1];
    const name = func?.kind === "merged" ? `(${merged.splice(0, 2).join(" in ")})` : func?.name;
    if (func) open.push(lines.push(`${"  ".repeat(open.length)}${name} ${nowUs}`) - 1);
    else lines[open.pop()!] += ` ${nowUs}`;
  }
  return lines;
}
