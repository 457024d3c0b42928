import { statSync } from "node:fs";
import {
  type BootPhase,
  buildSizeStacks,
  compareSizes,
  formatSizeDiff,
  formatSizeFix,
  formatSizes,
  formatSizeTable,
  type PhaseSize,
  parseSizes,
} from "@ub/boot-phase";
import { loadPhaseSize } from "@ub/boot-phase/node";
import {
  guardInputs,
  isStdoutTerminal,
  parseInput,
  type Reporter,
  UsageError,
  writeOutputs,
} from "@ub/cli";
import { fail } from "@ub/diagnostics";
import { renderFlameGraph } from "@ub/flamegraph";
import { openBuild } from "./open-build";
import type { SizeFlags } from "./size-flags";

export async function runSize(
  operands: readonly string[],
  flags: SizeFlags,
  reporter: Reporter,
): Promise<void> {
  const format = flags.format ?? /\.(json|svg)$/i.exec(flags.output)?.[1]?.toLowerCase() ?? "table";
  const options = { by: flags.by, top: rowsFlag(flags.top) };
  checkUsage(operands, flags, format);
  const write = (content: string) => writeOutputs({ path: flags.output, content });
  const [first, second] = operands;
  if (flags.fix) return write(formatSizeFix(await measure(first, flags, reporter)));

  const sizes = await load(first, flags, reporter);
  if (second === undefined) {
    if (format === "svg") return write(draw(sizes, flags));
    if (format === "json") return write(formatSizes(sizes));
    return write(sizes.map((size) => formatSizeTable(size, options)).join("\n\n"));
  }
  const [before, after] = pair(sizes, await load(second, flags, reporter), reporter);
  if (format === "svg") return write(draw(after, flags, before));
  const phases = after.map((size, i) => compareSizes(before[i]!, size));
  if (format === "json") return write(`${JSON.stringify({ version: 1, phases }, null, 2)}\n`);
  return write(phases.map((diff) => formatSizeDiff(diff, options)).join("\n\n"));
}

function checkUsage(operands: readonly string[], flags: SizeFlags, format: string): void {
  const single = (["config", "dtb-file", "elf", "fix"] as const).find((name) => flags[name]);
  if (operands.length > 1 && single)
    throw new UsageError(`--${single} is for one build, not for two`);
  if (flags.fix && flags.format)
    throw new UsageError("--fix prints devicetree source, so leave out --format");
  if (format !== "svg") return;
  if (flags.by.length > 1) throw new UsageError("a graph is nested one way, so give --by once");
  if (flags.output === "-" && isStdoutTerminal())
    throw new UsageError("the result is not for a terminal: add -o size.svg");
}

function rowsFlag(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (text === "all") return Number.POSITIVE_INFINITY;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new UsageError(`--top takes a whole number from 1, or all, not '${text}'`);
}

function limitFlag(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, digits, unit = ""] =
    /^(0x[\da-f]+|\d+) ?(?:([km])(?:i?b)?)?$/.exec(text.toLowerCase()) ?? [];
  const bytes = Number(digits) * 1024 ** ["", "k", "m"].indexOf(unit);
  if (bytes > 0 && Number.isSafeInteger(bytes)) return bytes;
  throw new UsageError(`--limit takes a size such as 32768, 0x8000 or 32K, not '${text}'`);
}

/** The phases of a build folder, or of a report that was saved. */
async function load(
  path: string | undefined,
  flags: SizeFlags,
  reporter: Reporter,
): Promise<PhaseSize[]> {
  const isReport =
    path === "-" || (path && statSync(path, { throwIfNoEntry: false })?.isDirectory() === false);
  if (!isReport) return (await measure(path, flags, reporter)).map(({ size }) => size);
  if (flags.limit) throw new UsageError("--limit is for a build folder, not for a saved report");
  const sizes = parseInput(path, "json", parseSizes).filter(
    ({ phase }) => phase === (flags.phase ?? phase),
  );
  if (sizes.length > 0) return sizes;
  return fail({
    code: "no-such-phase",
    place: { file: path },
    message: `the report has no ${flags.phase?.toUpperCase() ?? "phase"}`,
    fix: "leave out -p, or write the report again",
  });
}

async function measure(folder: string | undefined, flags: SizeFlags, reporter: Reporter) {
  const { elf, addr2line } = flags;
  const limit = limitFlag(flags.limit);
  const build = await openBuild(folder, flags, reporter);
  if (build.phases.length > 1 && (elf || limit)) {
    const names = build.phases.map(({ name }) => name).join(" or ");
    throw new UsageError(`--${elf ? "elf" : "limit"} is for one phase, so add -p with ${names}`);
  }
  const measured: { phase: BootPhase; size: PhaseSize }[] = [];
  for (const phase of build.phases) {
    const { size, diagnostics, files } = await loadPhaseSize(build.folder, phase, {
      elf,
      addr2line,
      limit,
    });
    guardInputs(files);
    reporter.report(diagnostics);
    measured.push({ phase, size });
  }
  return measured;
}

/** The phases that both builds have, and of which they have the same parts. */
function pair(
  before: readonly PhaseSize[],
  after: readonly PhaseSize[],
  reporter: Reporter,
): [PhaseSize[], PhaseSize[]] {
  const shared = (one: PhaseSize, others: readonly PhaseSize[]) =>
    others.some(({ phase, covers }) => phase === one.phase && covers === one.covers);
  const [old, now] = [
    before.filter((one) => shared(one, after)),
    after.filter((one) => shared(one, before)),
  ];
  const alone = new Set(
    [...before, ...after].flatMap((one) =>
      old.includes(one) || now.includes(one) ? [] : one.phase,
    ),
  );
  reporter.report(
    [...alone].map((phase) => ({
      code: "phase-not-compared",
      severity: now.length > 0 ? "warning" : "error",
      message: `${phase.toUpperCase()} is built in only one of the two, so it cannot be compared`,
      fix: "build it in both, or name another phase with -p",
    })),
  );
  return [now.map(({ phase }) => old.find((one) => one.phase === phase)!), now];
}

function draw(
  sizes: readonly PhaseSize[],
  { by: [by] }: SizeFlags,
  before?: readonly PhaseSize[],
): string {
  const stacks = buildSizeStacks(sizes, by);
  const names = sizes.map(({ phase }) => phase.toUpperCase()).join(" and ");
  if (stacks.names.length === 0) {
    const fix = "build the phase, or leave out --by node if it has no devicetree";
    fail({ code: "nothing-to-draw", message: `there is nothing to draw of ${names}`, fix });
  }
  return renderFlameGraph(stacks, {
    title: `What fills ${names}`,
    caption: "Each part stands on what it belongs to.",
    before: before && buildSizeStacks(before, by),
  });
}
