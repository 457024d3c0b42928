// Checks the SPL of many boards through the library: node check-boards.mjs SRCTREE BOARDS
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildBootPhase, checkPhase } from "../packages/boot-phase/dist/index.js";
import { loadPhaseSource } from "../packages/boot-phase/dist/node.js";
import { readBlob } from "../packages/fdt/dist/index.js";
import { parseBuildConfig } from "../packages/kbuild/dist/index.js";

const [srctree, boards] = process.argv.slice(2);
const { source } = loadPhaseSource(srctree);
for (const board of readdirSync(boards).sort()) {
  const read = (name) => readFileSync(join(boards, board, name));
  const config = parseBuildConfig(read("config"));
  const problems = checkPhase(buildBootPhase(source, readBlob(read("full.dtb")), { config }));
  console.log(board, ...problems.map(({ severity }) => severity));
}
