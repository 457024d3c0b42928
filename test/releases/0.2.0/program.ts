// A user's program, written against this release. It calls every export and opens every stored file.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as board from "@ub/board-console";
import * as boardNode from "@ub/board-console/node";
import * as phases from "@ub/boot-phase";
import * as phasesNode from "@ub/boot-phase/node";
import * as stages from "@ub/bootstage";
import * as calls from "@ub/call-tree";
import * as problems from "@ub/diagnostics";
import * as scan from "@ub/driver-scan";
import * as scanNode from "@ub/driver-scan/node";
import * as bindings from "@ub/dt-bindings";
import * as bindingsNode from "@ub/dt-bindings/node";
import * as emit from "@ub/dtoc-emit-c";
import * as dtoc from "@ub/dtoc-model";
import * as fdt from "@ub/fdt";
import * as fdtNode from "@ub/fdt/node";
import * as flame from "@ub/flamegraph";
import * as ftrace from "@ub/ftrace-writer";
import * as kbuild from "@ub/kbuild";
import * as kbuildNode from "@ub/kbuild/node";
import * as maps from "@ub/symbols";
import * as mapsNode from "@ub/symbols/node";
import * as exporter from "@ub/trace-export";
import * as format from "@ub/trace-format";
import * as formatNode from "@ub/trace-format/node";
import * as recorder from "@ub/trace-recorder";
import * as recorderNode from "@ub/trace-recorder/node";
import * as view from "@ub/trace-view";

const path = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const bytes = (name: string) => readFileSync(path(name));
const text = (name: string) => bytes(name).toString();
const joined = (chunks: Iterable<string>) => [...chunks].join("");

/** Parses a stored file, and checks that no value in it was lost or changed. */
function opened<T>(name: string, parse: (input: string, options: { file: string }) => T): T {
  const { checksum: _, ...stored } = JSON.parse(text(name));
  const parsed = parse(text(name), { file: name });
  assertHolds(parsed, stored, name);
  // Without its checksum, an index goes through the schema.
  assertHolds(parse(JSON.stringify(stored), { file: name }), stored, name);
  return parsed;
}

function assertHolds(actual: unknown, stored: unknown, where: string): void {
  if (typeof stored !== "object" || stored === null) {
    assert.equal(actual, stored, `${where} has changed`);
    return;
  }
  if (Array.isArray(stored)) assert.equal((actual as unknown[]).length, stored.length, where);
  for (const [key, value] of Object.entries(stored)) {
    assertHolds((actual as Record<string, unknown> | undefined)?.[key], value, `${where}.${key}`);
  }
}

export function reportsProblems(): void {
  const stored: problems.Diagnostic[] = JSON.parse(text("stored/diagnostics.json")).diagnostics;
  assert.match(problems.formatDiagnostic(stored[0]!, { color: false }), /^types\.json:1: error/);
  assert.deepEqual(new problems.DiagnosticError(stored).diagnostics, stored);
  assert.throws(() => problems.failOnErrors(stored), problems.DiagnosticError);
  assert.throws(() => problems.fail({ code: "mine", message: "no" }), /no \[mine\]/);
}

export function editsATree(): void {
  const tree = fdt.createTree();
  const node = fdt.addNode(tree.root, "uart@10");
  fdt.setProperty(node, "compatible", fdt.encodeStrings(["acme,uart"]));
  fdt.setProperty(node, "reg", fdt.encodeU32s([0, 16, 4]));
  fdt.setProperty(node, "phandle", fdt.encodeU32s([7]));
  fdt.setProperty(node, "wide", fdt.encodeU64s([1n << 40n]));
  fdt.setProperty(node, fdt.phaseTag("spl"));
  assert.equal(fdt.readString(node, "compatible"), "acme,uart");
  assert.deepEqual(fdt.readStrings(node, "compatible"), ["acme,uart"]);
  assert.deepEqual([fdt.readU32(node, "phandle"), fdt.readU32s(node, "reg")], [7, [0, 16, 4]]);
  assert.deepEqual(fdt.readU64s(node, "wide"), [fdt.readU64(node, "wide")]);
  assert.deepEqual(fdt.readReg(node), [{ address: 16n, size: 4n }]);
  assert.equal(fdt.readBytes(node, "bootph-pre-ram")?.length, 0);
  assert.equal(fdt.findNode(tree, fdt.pathOf(node)), node);
  assert.equal(fdt.findCompatible(tree, "acme,uart")[0], fdt.buildPhandleIndex(tree).get(7));
  assert.equal(fdt.placeOf(node, "reg").property, "reg");
  fdt.removeProperty(node, "wide");
  assert.equal(node.properties.has("wide"), false);
  fdt.removeNode(node);
  assert.equal(fdt.listNodes(tree.root).length, 1);
}

export function opensABlob(): void {
  const source = joined(fdt.formatSource(fdt.readBlob(bytes("stored/board.dtb"))).chunks);
  const { tree } = fdt.compileSource(source, { file: "board.dts", includeDirs: [] });
  assert.deepEqual(Buffer.from(fdt.writeBlob(tree)), bytes("stored/board.dtb"));
}

export async function generatesC(): Promise<void> {
  const srctree = scanNode.findSourceTree({ srctree: path("board/u-boot") });
  const { index } = scanNode.loadDriverIndex(srctree, { structs: true, cache: false });
  const { tree: wholeTree } = await fdtNode.loadTree(path("board/board.dts"), { symbols: false });
  const tree = fdt.filterTree(wholeTree, { phase: "spl", removeProps: ["pinctrl-0"] });
  const compatibles = dtoc.listCompatibles(tree, { includeDisabled: false });
  const described = bindingsNode.loadBindings(path("board/bindings"), compatibles).bindings;
  const types = opened("types.json", dtoc.parseTypeOverrides);
  const options = { phase: "spl", wholeTree, types, bindings: described } as const;
  const { model } = dtoc.buildModel(tree, index, options);
  assert.match(dtoc.formatDevices(model, { node: "/" }), /acme_uart/);
  assert.deepEqual(dtoc.parseModel(dtoc.formatModel(model)), model);
  assert.match(emit.formatDepfile(["dt-plat.c"], model.sources), /^dt-plat\.c:/);

  const stored = opened("stored/index.json", scan.parseDriverIndex);
  const c = emit.emitC(model);
  assert.deepEqual(emit.emitC(dtoc.buildModel(tree, stored, options).model), c);
  assert.deepEqual(
    emit.emitC(opened("stored/model.json", dtoc.parseModel)).map(({ name }) => name),
    ["dt-structs-gen.h", "dt-decl.h", "dt-plat.c"],
  );
  assert.equal(emit.emitC(opened("stored/instances.json", dtoc.parseModel)).length, 4);

  const read = scanNode.openSourceTree(srctree);
  const config = scan.parseBuildConfig(bytes("board/board.config"), { file: ".config" });
  problems.failOnErrors(dtoc.checkDrivers(model, index, read, { config, wholeTree }));
}

export function scansText(): void {
  const file = "drivers/acme_uart.c";
  const read: scan.ReadSource = (name) =>
    existsSync(path(`board/u-boot/${name}`)) ? text(`board/u-boot/${name}`) : undefined;
  const index = scan.buildDriverIndex([{ path: file, content: read(file)! }]);
  assert.match(scan.formatDriverIndex(index), /"acme_uart"/);
  assert.notEqual(scan.findMemberReads(read, file, { phase: "spl" }).length, 0);
  const config: scan.BuildConfig = new Map([["CONFIG_SYS_ARCH", '"arm"']]);
  assert.equal(scan.findBuildStatuses(read, index.drivers, { config, phase: "spl" }).length, 1);
  const source = { path: "pmic.yaml", content: text("board/bindings/acme,pmic.yaml") };
  assert.equal(bindings.buildBindings([source], new Set(["acme,pmic"])).bindings.size, 1);
}

export function opensTheRecordersDump(): void {
  const dump = format.readDump(bytes("stored/recorder.dump"), { file: "dump" });
  const counts = format.readCallCounts(dump)!;
  assert.deepEqual(Array.from(counts.calls), [1, 1]);
  const written = format.writeDump([counts, [...format.readRecords(dump)]], { textBase: 0x1000n });
  const symbols = format.readSymbols("1000 T _start\n1100 T outer\n1200 T inner\n1300 T last\n");
  for (const one of [dump, format.readDump(Buffer.concat([...written]))]) {
    const trace = format.buildTrace(one, symbols, { mergeClones: false });
    const [batch] = trace.events({ callers: true });
    const { entry, exit } = format.EventKind;
    assert.deepEqual([...batch!.kinds.subarray(0, batch!.length)], [entry, entry, exit, exit]);
    assert.equal(batch!.origins[0], format.EventOrigin.recorded);
    assert.equal(trace.names[batch!.functions[1]!], "inner");
  }
  assert.ok(
    recorder.buildCompilerFlags({ excludeFiles: ["a"] }).includes("-finstrument-functions"),
  );
  assert.ok(Object.values(recorderNode.recorderPaths).every((file) => existsSync(file)));
}

export async function analysesATrace(): Promise<void> {
  const loaded = await formatNode.loadTrace(path("trace/boot.trace"), path("trace/System.map"));
  const stats = opened("stored/stats.json", format.parseTraceStats);
  const fresh = format.buildTraceStats(loaded).stats;
  for (const key of ["records", "calls", "spanUs"] as const) assert.equal(fresh[key], stats[key]);
  assert.match(format.formatTraceStats(stats, { top: 3 }), /records/i);

  const rules = format.parseFunctionRules("exclude-func ^mem\n");
  const minTimeUs = format.parseDuration("1us");
  const trace = await format.filterTrace(loaded, { rules, hide: ["^udelay$"], minTimeUs });
  const tree = calls.buildCallTree(trace);
  const dat = Buffer.concat([...ftrace.writeFtrace(trace, { format: "funcgraph" })]);
  assert.ok(dat.includes("funcgraph_entry"));
  assert.ok(JSON.parse(joined(exporter.formatChromeTrace(trace))).traceEvents.length > 0);
  assert.ok(JSON.parse(joined(exporter.formatSpeedscope(trace, { title: "a" }))).profiles);
  assert.match(joined(exporter.formatReplay(trace)), /dram_init/);
  assert.match(joined((await exporter.renderPage(trace, { maxCalls: 50 })).html), /<html/);
  assert.ok(Buffer.concat([...exporter.writePprof(tree)]).length > 0);
  loaded.close();

  const report = opened("stored/report.json", calls.parseReport);
  assert.match(calls.formatReport(report, "csv"), /^name,/);
  const whole = calls.buildReport(tree, { sort: "name" });
  assert.equal(calls.buildDiff(whole, whole, { top: 1 }).totalUs.delta, 0);
  const diff = opened("stored/diff.json", calls.parseDiff);
  assert.ok(calls.formatDiff(diff, "table").includes(diff.functions[0]!.name));
  assert.deepEqual(calls.checkGrowth(diff, { percent: 5 }), []);

  const before = flame.parseFolded(bytes("stored/boot.folded"), { unit: "calls" });
  assert.equal(
    before.weights.reduce((sum, weight) => sum + weight),
    stats.calls,
  );
  assert.match(joined(flame.formatFolded(tree, "timing")), /;dram_init \d+$/m);
  assert.match(flame.renderFlameGraph(flame.buildStacks(tree, "calls"), { before }), /<svg/);
}

export function overlaysATree(): void {
  const base = `/dts-v1/; / { #address-cells = <1>; #size-cells = <1>;
    clk: clk { #clock-cells = <1>; };
    bus { #address-cells = <1>; #size-cells = <1>; ranges = <0 0x1000 0x100>;
      uart { reg = <0x10 4>; clocks = <&clk 3>; u-boot,dm-spl; }; }; };`;
  const before = fdt.compileSource(base, { symbols: true }).tree;
  const overlay = fdt.compileSource("/dts-v1/; /plugin/; &clk { rate = <5>; };").tree;
  const { tree } = fdt.applyOverlay(before, overlay);
  assert.match(joined(fdt.formatDifferences(fdt.diffTrees(before, tree).differences)), /rate/);
  const [clock, uart] = [fdt.findLabel(tree, "clk")!, fdt.requireNode(tree, "/bus/uart")];
  assert.deepEqual(fdt.translateReg(uart), [{ address: 0x1010n, size: 4n }]);
  assert.equal(fdt.listLayoutOf(uart, "clocks")?.cells, "#clock-cells");
  assert.equal(fdt.readTargets(uart, "clocks")![0]!.phandle, fdt.ensurePhandle(clock));
  assert.deepEqual(fdt.scanTargets(uart, "clocks")!.targets[0]!.args, [3]);
  assert.equal(fdt.findIgnoredTags(tree, { phase: "spl" }).length, 1);
  assert.ok(fdt.tagsOfPhase("spl", "old").includes("u-boot,dm-spl"));
  assert.deepEqual(fdt.compileProperty(uart, "status", '"okay"'), []);
  fdt.renameNode(fdt.copyNode(uart, tree.root, "copy"), "second");
  fdt.moveNode(uart, tree.root);
  assert.ok(["second", "uart"].every((name) => fdt.inspectNode(tree.root).children.includes(name)));
  const padded = fdt.padBlob(fdt.writeBlob(tree), { pad: 64 });
  assert.equal(
    fdt.padBlob(fdt.writeBlob(tree), fdt.parseBlob(padded).padding).length,
    padded.length,
  );
}

export function readsABuild(): void {
  const read = kbuildNode.openSourceTree(
    kbuildNode.findSourceTree({ srctree: path("board/u-boot") }),
  );
  const config = kbuild.parseBuildConfig(bytes("board/rev2.config"));
  assert.deepEqual(kbuild.listPhases(config), ["spl"]);
  assert.equal(kbuild.textOption(config, "CONFIG_SYS_ARCH"), "arm");
  const layout = kbuild.findSourceLayout(read);
  assert.equal(kbuild.isOlderThan(layout, "2021.07"), false);
  assert.notEqual(kbuild.tagsInUse(layout, config), "old");
  const options = { config, phase: "spl" };
  assert.equal(kbuild.findFileStatuses(read, ["drivers/acme_watchdog.c"], options)[0]!.built, "no");
  assert.ok([...kbuild.findBuiltObjects(read, options).keys()].some((o) => o.includes("uart")));
  const settings = kbuild.buildPhaseSettings(read, options);
  const { code } = scan.findCompiledCode("#if CONFIG_IS_ENABLED(WDT)\nout\n#endif\nin", settings);
  assert.equal(code.trim(), "in");
  assert.throws(() => kbuildNode.openBuildFolder(path("board")), problems.DiagnosticError);
  assert.equal(kbuildNode.findBoardTree({ folder: path("trace"), config }), undefined);
}

export async function checksAPhase(): Promise<void> {
  const srctree = path("board/u-boot");
  const config = kbuild.parseBuildConfig(bytes("board/rev2.config"));
  const { tree } = await fdtNode.loadTree(path("board/rev2.dts"));
  const { index, read } = phasesNode.loadPhaseSource(srctree, { cache: false }).source;
  const source = phases.createPhaseSource(read, index);
  const phase = phases.buildBootPhase(source, tree, { config, phase: "spl" });
  const found = phases.checkPhase(phase);
  assert.match(phases.formatFix(phase, found), /bootph-pre-ram/);
  assert.match(phases.explainPhase(phase, { node: "pll" }), /not in SPL/);
  const baseline = opened("stored/baseline.json", phases.parseBaseline);
  assert.deepEqual(phases.checkPhase(phase, { baseline }), []);
  assert.match(phases.formatBaseline(phases.buildBaseline(found)), /"accepted"/);

  const stored = phases.parseSizes(text("stored/size.json"));
  assertHolds(JSON.parse(phases.formatSizes(stored)), JSON.parse(text("stored/size.json")), "size");
  const { size } = phases.buildPhaseSize(phase);
  assert.match(phases.formatSizeDiff(phases.compareSizes(stored[0]!, size)), /SPL/);
  assert.match(phases.formatSizeTable(size, { by: "node" }), /serial@/);
  assert.equal(typeof phases.formatSizeFix([{ phase, size }]), "string");
  const sum = phases.groupSize(size, "node").reduce((all, row) => all + row.bytes, 0);
  assert.equal(sum, size.bytes);
  assert.match(flame.renderFlameGraph(phases.buildSizeStacks(size)), /<svg/);

  const build = await phasesNode.loadBuild(path("board"), { srctree, config, tree, cache: false });
  const loaded = await phasesNode.loadPhaseSize(build.folder, build.phases[0]!);
  assert.equal(loaded.size.bytes, size.bytes);
}

export async function readsAConsole(): Promise<void> {
  const log = board.parseConsoleLog(bytes("boot.log"));
  assert.equal(Buffer.from(board.readMemory(log, 0x1000n, 6).bytes).toString(), "U-Boot");
  const timings = opened("stored/stages.json", stages.readBootstage);
  const diff = stages.buildBootstageDiff(timings, stages.findBootstage(text("boot.log"))!);
  assert.equal(diff.totalUs.delta, 0);
  assert.match(stages.formatBootstage(timings, "csv"), /loaded/);
  assert.match(stages.renderBootstage(diff, { title: "a" }), /<svg/);
  const absent = { serial: path("no-such-port"), baud: 115200 };
  const capture = boardNode.captureTrace(absent, path("no-such-folder/boot.trace"), { runs: 1 });
  await assert.rejects(capture);
}

export async function readsSymbols(): Promise<void> {
  assert.ok(bytes("trace/System.map").length < maps.MAX_MAP_BYTES);
  const symbols = maps.readSymbols("1000 T main\t/tree/boot.c:7\n1100 T last\n");
  assert.equal(symbols.sources?.[0]?.line, 7);
  assert.throws(() => maps.readElfLayout(bytes("trace/System.map")), problems.DiagnosticError);
  const options = { addr2line: path("no-such-program") };
  await assert.rejects(mapsNode.loadSourceLines(process.execPath, [0n], options));
  await assert.rejects(mapsNode.addSources(symbols, process.execPath, options));
}

export function opensPackedDumps(): void {
  const symbols = format.readSymbols("1000 T _start\n1100 T outer\n1200 T inner\n1300 T last\n");
  const [packed, sampled] = ["packed", "sampler"].map((name) => {
    const trace = format.buildTrace(format.readDump(bytes(`stored/${name}.dump`)), symbols);
    return calls.buildReport(calls.buildCallTree(trace));
  });
  assert.deepEqual([packed!.calls, packed!.totalUs], [601, 12010]);
  assert.deepEqual(format.listShortfalls(format.coverageSchema().parse(packed!.coverage)), []);
  assert.deepEqual(format.samplingSchema().parse(sampled!.sampling), { periodUs: 100, samples: 4 });
  assert.deepEqual([sampled!.functions[0]!.name, sampled!.functions[0]!.selfUs], ["inner", 300]);
  assert.throws(() => format.requireCalls(sampled!, "this"), problems.DiagnosticError);
  assert.ok(!packed!.functions.some(({ name }) => name === format.UNRECORDED));
}

export async function summarisesABoot(): Promise<void> {
  const loaded = await formatNode.loadTrace(path("trace/boot.trace"), path("trace/System.map"));
  const stored = opened("stored/summary.json", calls.parseSummary);
  assert.equal(calls.buildSummary(loaded, { top: 3 }).totalUs, stored.totalUs);
  assert.match(calls.formatSummary(stored, "text"), /udelay/);
  const { overhead } = opened("stored/callers.json", calls.parseReport);
  assert.match(format.describeOverhead(format.overheadSchema().parse(overhead)), /1 us/);
  assert.ok(calls.buildSummary(format.removeOverhead(loaded, overhead)).totalUs < stored.totalUs);
  assert.equal(format.estimateOverhead(loaded)?.recordUs, 0);
  const untraced = { marks: [], accumulated: [] };
  assert.throws(() => format.calibrateOverhead(loaded, untraced), problems.DiagnosticError);
  const findWaits = format.waitFinder(loaded);
  assert.ok(Array.from(loaded.events(), (batch) => findWaits(batch).length).some(Boolean));
  assert.equal(format.sourceOf(loaded, 0), undefined);
  const marked = format.markTrace(loaded, stages.findBootstage(text("boot.log"))!.marks);
  assert.match(joined((await view.renderPage(marked, { title: "a" })).html), /<html/);
  loaded.close();
}
