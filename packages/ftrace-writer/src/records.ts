import { type EventBatch, EventKind, EventOrigin } from "@ub/trace-format";

/** One kind of ftrace record, as the header describes it to readers. */
export interface RecordType {
  readonly name: string;
  readonly id: number;
  /** The declaration and size of each field after the common ones. They follow without gaps. */
  readonly fields: readonly (readonly [declaration: string, bytes: number])[];
  readonly print: string;
}

export const PID = 1;

// The names and fields are Linux's, which trace-cmd and KernelShark look for.
export const COMMON_FIELDS: RecordType["fields"] = [
  ["unsigned short common_type", 2],
  ["unsigned char common_flags", 1],
  ["unsigned char common_preempt_count", 1],
  ["int common_pid", 4],
];

export const FUNCTION: RecordType = {
  name: "function",
  id: 1,
  fields: [
    ["unsigned long ip", 8],
    ["unsigned long parent_ip", 8],
  ],
  print: '" %ps <-- %ps", (void *)REC->ip, (void *)REC->parent_ip',
};

export const GRAPH_ENTRY: RecordType = {
  name: "funcgraph_entry",
  id: 11,
  fields: [
    ["unsigned long func", 8],
    ["int depth", 4],
  ],
  print: '"--> %ps (%d)", (void *)REC->func, REC->depth',
};

export const GRAPH_EXIT: RecordType = {
  name: "funcgraph_exit",
  id: 10,
  fields: [
    ...GRAPH_ENTRY.fields,
    ["unsigned int overrun", 4],
    ["unsigned long long calltime", 8],
    ["unsigned long long rettime", 8],
  ],
  print:
    '"<-- %ps (%d) (start: %llx  end: %llx)", (void *)REC->func, REC->depth, REC->calltime, REC->rettime',
};

/** The size of a record in 32-bit words, with the word before it that has its length and time. */
export function wordsOf({ fields }: RecordType): number {
  return 1 + [...COMMON_FIELDS, ...fields].reduce((total, [, bytes]) => total + bytes, 0) / 4;
}

/** Which events get a record, and how long it is: words by `2 * origin + kind`, 0 for none. */
export type RecordSizes = Uint8Array;

export function recordSize(sizes: RecordSizes, { kinds, origins }: EventBatch, i: number): number {
  return sizes[2 * origins[i]! + kinds[i]!]!;
}

/** `function` shows what the target recorded, and nothing that was made up for balance. */
export function functionSizes(entriesOnly: boolean): RecordSizes {
  return tabulate((kind, origin) => {
    const recorded = origin === EventOrigin.recorded || origin === EventOrigin.stray;
    return recorded && (kind === EventKind.entry || !entriesOnly) ? wordsOf(FUNCTION) : 0;
  });
}

/** `funcgraph` needs inferred exits to keep its depths right. A call cut at the end stays open. */
export function graphSizes(): RecordSizes {
  return tabulate((kind, origin) => {
    if (kind === EventKind.entry) return wordsOf(GRAPH_ENTRY);
    return origin === EventOrigin.edge ? 0 : wordsOf(GRAPH_EXIT);
  });
}

function tabulate(words: (kind: number, origin: number) => number): RecordSizes {
  const length = 2 * Object.keys(EventOrigin).length;
  return Uint8Array.from({ length }, (_, i) => words(i & 1, i >> 1));
}
