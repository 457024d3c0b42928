import { failOnErrors } from "@ub/diagnostics";
import type { SourcePlace } from "@ub/symbols";
import { nearestNames } from "@ub/text";
import { UNRECORDED } from "../extent/coverage";
import { refuseSourceless, sourceOf } from "../symbols/sources";
import type { Trace } from "../trace";
import type { Filters } from "./options";

/** Checks the paths of the filters against the map, and gives the test of a function's number. */
export function pathHider(
  trace: Trace,
  { paths, hidePaths }: Filters,
): ((func: number) => boolean) | undefined {
  if (paths.length + hidePaths.length === 0) return undefined;
  const { symbols } = trace;
  const sources = symbols.sources ?? refuseSourceless(symbols);
  const files = [...new Map(sources.flatMap((one) => (one ? [[one.path, one]] : []))).values()];
  const tests = new Map([...paths, ...hidePaths].map((path) => [path, testOf(path, files)]));
  failOnErrors(
    [...tests]
      .filter(([, test]) => !files.some(test))
      .map(([path]) => ({
        code: "path-not-found",
        severity: "error",
        place: { file: symbols.file },
        message: `no function's source is in '${path}'`,
        fix: suggest(path, files),
      })),
  );
  return (func) => {
    const source = sourceOf(trace, func);
    const isIn = (path: string) => source !== undefined && tests.get(path)!(source);
    // Any function may have run in a gap.
    if (trace.names[func] === UNRECORDED) return paths.length > 0;
    return (paths.length > 0 && !paths.some(isIn)) || hidePaths.some(isIn);
  };
}

/** A path counts from the top of the tree. Only if nothing is there may it start anywhere. */
function testOf(given: string, files: readonly SourcePlace[]): (source: SourcePlace) => boolean {
  const path = given.replaceAll("\\", "/").replace(/^(\.\/)+|\/+$/g, "");
  const fromTop = ({ file }: SourcePlace) => path === "." || `${file}/`.startsWith(`${path}/`);
  if (files.some(fromTop)) return fromTop;
  return (source) => path !== "" && `//${source.path}/`.includes(`/${path}/`);
}

function suggest(path: string, files: readonly SourcePlace[]): string {
  const known = files.flatMap(({ file }) => [file, file.replace(/\/[^/]*$/, "")]);
  const nearest = nearestNames(path, [...new Set(known)]);
  if (nearest.length > 0) return `did you mean ${nearest.join(", ")}?`;
  return `give a file or a folder from the top of the source, as in ${files[0]!.file}`;
}
