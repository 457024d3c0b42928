// Each folder in test/releases is what one release promised. It is never edited: a failure here
// means that the commit breaks that release's users.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildCallTree, buildReport } from "@ub/call-tree";
import { needs, run, runOk, scratchFolder } from "@ub/testing";
import { buildTrace, readCallCounts, readDump, readRecords, readSymbols } from "@ub/trace-format";
import { recorderPaths } from "@ub/trace-recorder/node";
import { describe, expect, test } from "vitest";
import { commands, root } from "../scripts/workspace.mjs";
import { commandsIn, compatibilityFiles, entriesIn, entryOf, flagOf, isValue } from "./api-reports";
import { typeErrors } from "./type-check";

const EXACT = { exactOptionalPropertyTypes: true };
const MAP = "1000 T _start\n1100 T outer\n1200 T inner\n1300 T last\n";
const releases = join(root, "test/releases");
/** The C programs that a release may have, and the one file of ours that each is built with. */
const C_SOURCES = {
  recorder: recorderPaths.source,
  packed: recorderPaths.packedSource,
  sampler: recorderPaths.samplerSource,
};

/** Every field of some JSON, as `.path[].name: type`. A null may stand for any type. */
function fieldsOf(json, path = "") {
  if (json === null) return [path];
  if (typeof json !== "object") return [path, `${path}: ${typeof json}`];
  const step = (key) => (Array.isArray(json) ? `${path}[]` : `${path}.${key}`);
  return [path, ...Object.entries(json).flatMap(([key, value]) => fieldsOf(value, step(key)))];
}

for (const version of readdirSync(releases)) {
  const folder = join(releases, version);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const entries = entriesIn(join(folder, "api"));
  const program = await import(join(folder, "program.ts"));

  describe(`release ${version}`, () => {
    test("its declarations still fit, and its program still type-checks", () => {
      const files = compatibilityFiles(entries, folder);
      files[join(folder, "program.ts")] = read("program.ts");
      expect(typeErrors(files, EXACT)).toEqual([]);
    });

    test("its program uses every export", () => {
      const source = read("program.ts");
      const unused = entries.flatMap(({ specifier, exports }) => {
        const alias = new RegExp(`\\* as (\\w+) from "${specifier}"`).exec(source)?.[1];
        const isUsed = ({ name }) => new RegExp(`\\b${alias}\\.${name}\\b`).test(source);
        return exports.filter(isValue).filter((one) => !isUsed(one));
      });
      expect(unused).toEqual([]);
    });

    test.each(Object.keys(program))("its program %s", (name) => program[name]());

    test.each(commandsIn(join(folder, "api")))("$program $command takes its flags", (old) => {
      const path = commands[old.program];
      const args = old.flags
        .filter(({ long }) => long !== "--help" && long !== "--version")
        .flatMap(({ short, long, values }) =>
          [short, long].filter(Boolean).flatMap((name) => values?.map((v) => [name, v]) ?? name),
        );
      // Operands are counted once all the flags are taken, and then the codes of --silence are checked.
      const surplus = Array(9).fill("surplus");
      const { stderr } = run(path, [old.command, ...surplus, ...args.flat()]);
      const takesAny = old.operands.some((name) => name.endsWith("..."));
      expect(stderr).toContain(takesAny ? "--silence names '1'" : "unexpected argument 'surplus'");

      const help = runOk(path, [old.command, "-h"]).stdout;
      const now = [...help.matchAll(/^ +((?:-., )?--\S+(?: \S+)?) {2,}(.*)/gm)].map((row) =>
        flagOf(row[1], row[2]),
      );
      for (const { long, short, repeatable, defaultChoice } of old.flags) {
        const kept = Object.entries({ long, short, repeatable, defaultChoice }).filter(
          ([, v]) => v,
        );
        expect(now.find((flag) => flag.long === long)).toMatchObject(Object.fromEntries(kept));
      }
      const required = (flags, operands) => [
        ...flags.filter((flag) => flag.required).map(({ long }) => long),
        ...operands.filter((name) => !name.startsWith("[")).map((_, i) => `operand ${i + 1}`),
      ];
      const operands = /^Usage: (.*)/m.exec(help)[1].split(" ").slice(2);
      expect(required(old.flags, old.operands)).toEqual(
        expect.arrayContaining(required(now, operands)),
      );
    });

    test("--silence takes its codes, even under --werror", () => {
      const codes = read("codes.txt").trim().replaceAll("\n", ",");
      const args = ["decompile", "stored/board.dtb", "--werror", "--silence", codes];
      expect(run(commands.ubfdt, args, { cwd: folder })).toMatchObject({ status: 0, stderr: "" });
    });

    test.each(Object.entries(JSON.parse(read("runs.json"))))(
      "the command that wrote %s still runs, and leaves out no field",
      (name, line) => {
        const [command] = line.split(" ", 1);
        const args = ["-c", `"$0"${line.slice(command.length)}`, commands[command]];
        const env = { XDG_CACHE_HOME: scratchFolder() };
        const { stdout } = runOk("sh", args, { cwd: folder, env });
        expect(stdout).not.toBe("");
        if (!name.endsWith(".json")) return;
        const now = new Set(fieldsOf(JSON.parse(stdout)));
        const old = new Set(fieldsOf(JSON.parse(read(`stored/${name}`))));
        expect([...old].filter((field) => !now.has(field))).toEqual([]);
      },
    );

    const programs = Object.keys(C_SOURCES).filter((name) => existsSync(join(folder, `${name}.c`)));
    test.for(programs)("its %s.c still compiles, and records the same", (name, context) => {
      needs(context, "gcc");
      const built = join(scratchFolder(), name);
      const flags = ["-Wall", "-Wextra", "-Werror", `-I${recorderPaths.includeDirectory}`];
      runOk("gcc", [...flags, join(folder, `${name}.c`), C_SOURCES[name], "-o", built]);
      const [now, old] = [
        runOk(built, []).stdoutBytes,
        readFileSync(join(folder, `stored/${name}.dump`)),
      ].map((bytes) => {
        const dump = readDump(bytes);
        if (dump.packed) return buildReport(buildCallTree(buildTrace(dump, readSymbols(MAP))));
        const [{ kinds, functionOffsets }] = readRecords(dump);
        return { counts: readCallCounts(dump), kinds, functionOffsets };
      });
      expect(now).toEqual(old);
    });
  });
}

test("each kind of break in a declaration is found, and an addition is not one", () => {
  const before = `interface Options { a?: string }
function use(options: Options, n: number | string): "x" | "y";`;
  const edits = {
    added: ["a?: string", "a?: string; b?: string"],
    "function-gone": ["use", "utilize"],
    "optional-field-gone": ["a?", "b?"],
    "required-field": ["a?: string", "a?: string; b: string"],
    "narrower-argument": ["number | string", "number"],
    "required-argument": ["string)", "string, m: number)"],
    "wider-result": ['"y"', '"y" | "z"'],
  };
  const files = {};
  for (const [name, edit] of Object.entries(edits)) {
    const after = before.replace(...edit).replace(/^/gm, "export declare ");
    files[join(releases, `${name}.ts`)] = after;
    Object.assign(files, compatibilityFiles([entryOf(`./${name}`, before)], releases));
  }
  const failing = typeErrors(files, EXACT).map((error) => /\/-([\w-]+)\.ts/.exec(error)[1]);
  expect([...new Set(failing)]).toEqual(Object.keys(edits).slice(1));
});
