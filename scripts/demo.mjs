// Runs the built commands on the examples, and says where the results are.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { commands, root } from "./workspace.mjs";

const BOARD = "--srctree examples/board/u-boot -d examples/board/board.dts --filter -p spl";
const TRACE = "-t examples/trace/boot.trace -m examples/trace/System.map";

const FORGOTTEN_TAG =
  "ubphase check --srctree examples/board/u-boot --config examples/board/rev2.config -d examples/board/rev2.dts --fix";

const LINES = [
  `dtoc ${BOARD} -c out/dtoc all`,
  `proftool ${TRACE} dump-ftrace -f funcgraph -o out/trace.dat`,
  `proftool ${TRACE} flamegraph -o out/boot.svg`,
  `proftool ${TRACE} view -o out/boot.html`,
  `proftool ${TRACE} summary`,
  FORGOTTEN_TAG,
];

const out = join(root, "out");
mkdirSync(out, { recursive: true });
for (const line of LINES) {
  const [name, ...args] = line.split(" ");
  console.log(`$ ${line}`);
  const options = { cwd: root, stdio: "inherit" };
  const { status } = spawnSync(process.execPath, [commands[name], ...args], options);
  if (status !== (line === FORGOTTEN_TAG ? 1 : 0)) process.exit(1);
}

console.log(`
That error is meant: the example board lacks a tag, and ubphase has printed the fix.

The results are in ${out}:
  dtoc/      the C generated from the example board
  boot.svg   a flame graph of the example boot; open it in a browser
  boot.html  the same boot as a summary, a timeline, a flame graph and a table
  trace.dat  for trace-cmd and KernelShark

The commands are apps/*/dist/*.cjs. To put them on PATH:
  npm install --global --install-links "git+file://$PWD"`);
