import { failOnErrors } from "@ub/diagnostics";
import { isOlderThan } from "@ub/kbuild";
import type { Context } from "../context";

/** The first release with today's files and macros: `dt-decl.h`, `DM_DEVICE_INST()` and the rest. */
const OLDEST = "2021.07";

/** It stops at once, as whatever else is wrong with such a tree would only hide the cause. */
export function checkSourceVersion({ index, allowOldSource, diagnostics }: Context): void {
  if (!index.layout || !isOlderThan(index.layout, OLDEST)) return;
  diagnostics.push({
    code: "old-source-tree",
    severity: allowOldSource ? "warning" : "error",
    message: `the source tree is U-Boot v${index.layout.version}, which cannot compile this C: dtoc supports v${OLDEST} and later`,
    fix: "use that tree's own tools/dtoc, or move to a later U-Boot",
  });
  failOnErrors(diagnostics);
}
