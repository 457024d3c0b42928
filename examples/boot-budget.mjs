// Fails if a part of the boot takes longer than it may.
//
//   node boot-budget.mjs trace/boot-tuned.trace trace/System-tuned.map
import { buildCallTree, buildReport } from "@ub/call-tree";
import { DiagnosticError } from "@ub/diagnostics";
import { loadTrace } from "@ub/trace-format/node";

const BUDGETS_US = { board_boot: 100_000, dram_init: 20_000, load_kernel: 40_000 };

const [dump, map] = process.argv.slice(2);
if (!map) {
  console.error("Usage: node boot-budget.mjs TRACE MAP");
  process.exit(2);
}

try {
  const trace = await loadTrace(dump, map);
  // A dump that was cut short would pass for a fast boot.
  const warnings = trace.diagnostics.filter(({ severity }) => severity === "warning");
  if (warnings.length > 0) throw new DiagnosticError(warnings);

  const { functions } = buildReport(buildCallTree(trace));
  for (const [name, budgetUs] of Object.entries(BUDGETS_US)) {
    // A function that was renamed must not pass for one that takes no time.
    const totalUs = functions.find((figures) => figures.name === name)?.totalUs;
    const within = totalUs !== undefined && totalUs <= budgetUs;
    const found = totalUs === undefined ? "not in the trace" : `${totalUs} of ${budgetUs} us`;
    console.log(`${within ? "ok  " : "FAIL"} ${name}: ${found}`);
    if (!within) process.exitCode = 1;
  }
} catch (error) {
  if (!(error instanceof DiagnosticError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
