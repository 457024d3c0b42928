import { buildCallTree } from "@ub/call-tree";
import { type Capture, captureOfOutline } from "@ub/testing";
import { buildTrace, readDump, readSymbols } from "@ub/trace-format";

export const treeOf = ({ dump, map }: Capture) =>
  buildCallTree(buildTrace(readDump(dump), readSymbols(map)));

export const bootTree = treeOf(
  captureOfOutline(`
boot 100
  scan 10
    scan 20
      bind 300
    bind 500
  clock 50
    delay 1000
  delay 20
  clock 0
`),
);
