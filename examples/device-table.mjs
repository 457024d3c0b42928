// A build script that runs dtoc's stages itself, and adds an emitter of its own.
//
//   node device-table.mjs board/board.dts board/u-boot generated
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DiagnosticError, formatDiagnostic } from "@ub/diagnostics";
import { loadDriverIndex } from "@ub/driver-scan/node";
import { emitC } from "@ub/dtoc-emit-c";
import { buildModel } from "@ub/dtoc-model";
import { filterTree } from "@ub/fdt";
import { loadTree } from "@ub/fdt/node";

/** A header that names each device's index, for `device_get_by_ofplat_idx()`. */
function emitDeviceTable({ devices }) {
  const lines = devices.map(({ name, index }) => `#define DT_IDX_${name} ${index}\n`);
  return { name: "dt-indexes.h", content: lines.join("") };
}

function print(diagnostics) {
  for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
}

const [source, srctree, folder] = process.argv.slice(2);
if (!folder) {
  console.error("Usage: node device-table.mjs DEVICETREE SRCTREE FOLDER");
  process.exit(2);
}

try {
  const loaded = await loadTree(source);
  const scanned = loadDriverIndex(srctree);
  const tree = filterTree(loaded.tree, { phase: "spl" });
  const built = buildModel(tree, scanned.index, { phase: "spl", wholeTree: loaded.tree });
  print([loaded, scanned, built].flatMap(({ diagnostics }) => diagnostics));

  mkdirSync(folder, { recursive: true });
  for (const { name, content } of [...emitC(built.model), emitDeviceTable(built.model)]) {
    writeFileSync(join(folder, name), content);
  }
} catch (error) {
  if (!(error instanceof DiagnosticError)) throw error;
  print(error.diagnostics);
  process.exitCode = 1;
}
