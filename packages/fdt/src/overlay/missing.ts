import type { Diagnostic, Place } from "@ub/diagnostics";
import { adviseOnLabel, adviseOnNode } from "../tree/advice";
import { findNode } from "../tree/find";
import { pathOf } from "../tree/node";
import type { Tree } from "../tree/types";
import { stringsOf } from "../tree/values";
import { SYMBOLS } from "./tables";

// What an overlay needs and its base lacks.

const ORDER = "if another overlay adds it, compile that with -@ and apply it first";

export function explainNoSymbols(labels: readonly string[], place: Place): Diagnostic {
  const listed = labels.slice(0, 5).map((label) => `'${label}'`);
  if (labels.length > listed.length) listed.push(`${labels.length - listed.length} more`);
  return {
    code: "overlay-needs-symbols",
    severity: "error",
    place,
    message: `the base has no /${SYMBOLS}, so it was compiled without -@, and the overlay needs its labels: ${listed.join(", ")}`,
    fix: "compile the base with -@ (in U-Boot, CONFIG_OF_LIBFDT_OVERLAY), or give its source",
  };
}

/** Looking for a near name takes a pass over the labels, so it may be left out. */
export function explainLabel(base: Tree, label: string, place: Place, advise: boolean): Diagnostic {
  const symbols = base.root.children.get(SYMBOLS);
  const [path] = symbols ? stringsOf(symbols, label) : [];
  const problem = { code: "overlay-label-missing", severity: "error", place } as const;
  if (path === undefined) {
    const advice = advise ? adviseOnLabel(base, label) : undefined;
    const fix = advice ?? `check that the overlay is for this board; ${ORDER}`;
    return { ...problem, message: `the base has no label '${label}'`, fix };
  }
  const node = findNode(base, path);
  const state = node ? `${pathOf(node)}, which has no phandle` : `${path}, which it does not have`;
  return {
    ...problem,
    message: `the base's label '${label}' is for ${state}`,
    fix: "use the whole tree, as it was compiled with -@",
  };
}

export function explainPath(base: Tree, path: string, place: Place, advise: boolean): Diagnostic {
  return {
    code: "overlay-target-missing",
    severity: "error",
    place,
    message: `the base has no node '${path}'`,
    fix: advise ? adviseOnNode(base, path) : "check that the overlay is for this board",
  };
}
