// Writers of bootstage's three forms, for tests.
import { addNode, createTree, encodeStrings, encodeU32s, setProperty, writeBlob } from "@ub/fdt";

export interface Entry {
  name: string;
  us: number;
  accumulated?: boolean;
  failed?: boolean;
}

export const BOOT: Entry[] = [
  { name: "reset", us: 0 },
  { name: "board_init_f", us: 1500 },
  { name: "dm_f", us: 900, accumulated: true },
  { name: "board_init_r", us: 41_500 },
  { name: "main_loop", us: 1_250_000 },
];

export function figuresOf(entries: Entry[]) {
  return {
    marks: entries.filter((e) => !e.accumulated).map(({ name, us }) => ({ name, timeUs: us })),
    accumulated: entries.filter((e) => e.accumulated).map((e) => ({ name: e.name, totalUs: e.us })),
  };
}

function column(us: number): string {
  const groups = String(us)
    .padStart(9)
    .match(/.{1,3}/g)!;
  return groups.reduce((text, group) => text + (text.endsWith(" ") ? " " : ",") + group);
}

export function reportLines(entries: Entry[]): string[] {
  const { marks, accumulated } = figuresOf(entries);
  return [
    `Timer summary in microseconds (${entries.length} records):`,
    "       Mark    Elapsed  Stage",
    ...marks.map(({ name, timeUs }, i) => {
      const previous = marks[i - 1]?.timeUs ?? 0;
      return `${column(timeUs)}${column(previous > timeUs ? timeUs : timeUs - previous)}  ${name}`;
    }),
    "",
    "Accumulated time:",
    ...accumulated.map(({ name, totalUs }) => `${" ".repeat(11)}${column(totalUs)}  ${name}`),
  ];
}

export function report(entries: Entry[]): string {
  return `${reportLines(entries).join("\r\n")}\r\n`;
}

export function stash(entries: Entry[], { word = 8, little = true, header = 20 } = {}): Buffer {
  const number = (value: number, size = 4) => {
    const bytes = Buffer.from(value.toString(16).padStart(2 * size, "0"), "hex");
    return little ? bytes.reverse() : bytes;
  };
  const body = Buffer.concat([
    ...entries.flatMap(({ us, accumulated, failed }, i) => [
      number(us, word),
      number(accumulated ? 77 : 0),
      Buffer.alloc(word - 4),
      number(0x5ced0258 + i, word),
      number(failed ? 1 : 0),
      number(171 + i),
    ]),
    ...entries.map(({ name }) => Buffer.from(`${name}\0`)),
  ]);
  const fields = [0, entries.length, header + body.length, 0xb00757a3, 207].slice(0, header / 4);
  return Buffer.concat([...fields.map((field) => number(field)), body]);
}

export function blob(entries: Entry[], nodeName = (i: number) => `${entries.length - 1 - i}`) {
  const tree = createTree();
  const parent = addNode(tree.root, "bootstage");
  for (const [i, { name, us, accumulated }] of entries.entries()) {
    const node = addNode(parent, nodeName(i));
    setProperty(node, accumulated ? "accum" : "mark", encodeU32s([us]));
    setProperty(node, "name", encodeStrings([name]));
  }
  return writeBlob(tree);
}

/** The command and the lines with which a board prints some memory. */
export function md(memory: Buffer, address: number, { word = 4, little = true } = {}): string[] {
  const bytes = Buffer.concat([memory, Buffer.alloc(-memory.length & 15)]);
  const lines = Array.from({ length: bytes.length / 16 }, (_, i) => {
    const row = bytes.subarray(16 * i, 16 * i + 16);
    const words = Array.from({ length: 16 / word }, (_, j) => {
      const one = Buffer.from(row.subarray(j * word, (j + 1) * word));
      return (little ? one.reverse() : one).toString("hex");
    });
    const characters = row.toString("latin1").replace(/[^ -~]/g, ".");
    return `${(address + 16 * i).toString(16)}: ${words.join(" ")}  ${characters}`;
  });
  const count = (bytes.length / word).toString(16);
  return [`=> md.${" bw l   q"[word]} ${address.toString(16)} ${count}`, ...lines];
}
