import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { needs, run, runOk, scratchFolder, writeFiles } from "@ub/testing";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { apps, entriesOf, libraries, root } from "../../scripts/workspace.mjs";
import { copyExamples, expectCommandsToWork, installInto, userEnv } from "./consumer";

const published = [...libraries, ...apps];
const home = mkdtempSync(join(tmpdir(), "ub-install-"));
const tool = (name, ...args) => runOk(join(root, "node_modules/.bin", name), args, { cwd: root });
const tarball = ({ name, manifest }) => join(home, `ub-${name}-${manifest.version}.tgz`);

/** A project with every package installed, and a copy of the examples. */
const project = join(home, "my project");
const bin = join(project, "node_modules/.bin");
const inProject = { cwd: project, env: { ...userEnv(bin), XDG_CACHE_HOME: join(home, "cache") } };

beforeAll(() => {
  const filters = published.flatMap(({ manifest }) => ["--filter", manifest.name]);
  tool("pnpm", ...filters, "pack", "--pack-destination", home);
  installInto(project, ...published.map(tarball));
  copyExamples(project);
  runOk("ubfdt", ["compile", "board/board.dts", "-o", "board/board.dtb"], inProject);
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

test("the commands work", () => expectCommandsToWork(bin, project));

test.each(published)("$name packs cleanly, with its README and licence", (one) => {
  expect(tool("publint", "run", "--strict", tarball(one)).stdout).toContain("All good");
  const files = runOk("tar", ["-tf", tarball(one)]).stdout.split("\n");
  expect(files).toEqual(expect.arrayContaining(["package/README.md", "package/LICENSE"]));
});

/** A library and the libraries of ours that it depends on. */
function closureOf(library) {
  const needed = libraries.filter(({ manifest }) => library.manifest.dependencies?.[manifest.name]);
  return [...new Set([library, ...needed.flatMap(closureOf)])];
}

describe.each(libraries)("$name", (library) => {
  test("has types that resolve in every module system", () => {
    expect(tool("attw", tarball(library)).stdout).toContain("No problems found");
  });

  test("works alone, by import and by require, with types", () => {
    const cwd = scratchFolder();
    installInto(cwd, ...closureOf(library).map(tarball));
    for (const { specifier, stem } of entriesOf(library)) {
      const use = "export const names: (keyof typeof library)[] = Object.keys(library) as never;";
      writeFiles(cwd, {
        [`${stem}-esm.mts`]: `import * as library from "${specifier}";\n${use}`,
        [`${stem}-cjs.cts`]: `import library = require("${specifier}");\n${use}`,
      });
    }
    const compilerOptions = { strict: true, module: "nodenext", types: [] };
    writeFiles(cwd, { "tsconfig.json": JSON.stringify({ compilerOptions }) });
    tool("tsc", "--project", cwd);

    const namesIn = (file) => {
      const script = `import("./${file}").then(({ names }) => console.log(names.sort().join()))`;
      return runOk(process.execPath, ["-e", script], { cwd, env: userEnv() }).stdout.trim();
    };
    for (const { stem } of entriesOf(library)) {
      expect(namesIn(`${stem}-esm.mjs`)).not.toBe("");
      expect(namesIn(`${stem}-cjs.cjs`)).toBe(namesIn(`${stem}-esm.mjs`));
    }
  });
});

describe("the code in a README runs", () => {
  const folders = [root, join(root, "examples"), ...published.map(({ folder }) => folder)];
  const blocks = folders.flatMap((folder) => {
    const readme = join(folder, "README.md");
    return [...readFileSync(readme, "utf8").matchAll(/^```(js|sh)\n(.*?)^```/gms)]
      .map(([, language, code], i) => ({
        name: `${relative(root, readme)} ${i + 1}`,
        language,
        code,
      }))
      .filter(({ code }) => !/^p?npm /m.test(code)); // CI itself and the tests above run those.
  });

  test.for(blocks)("$name", ({ language, code }) => {
    writeFiles(project, { "readme.mjs": code, "program.c": "int main(void) { return 0; }\n" });
    const { status, stderr } =
      language === "js"
        ? run(process.execPath, ["readme.mjs"], inProject)
        : run("bash", ["-euo", "pipefail", "-c", code], inProject);
    expect(status, stderr).toBe(0);
  });
});

describe("the examples", () => {
  const read = (path) => readFileSync(join(project, path), "utf8");

  test("device-table.mjs adds its header to dtoc's files", () => {
    runOk("node", ["device-table.mjs", "board/board.dts", "board/u-boot", "table"], inProject);
    const names = [...read("table/dt-plat.c").matchAll(/^U_BOOT_DRVINFO\((\w+)\)/gm)];
    expect(names).not.toHaveLength(0);
    const defines = names.map(([, name], index) => `#define DT_IDX_${name} ${index}\n`);
    expect(read("table/dt-indexes.h")).toBe(defines.join(""));
  });

  test("the Makefile runs dtoc again after a driver is edited, and only then", (context) => {
    needs(context, "make", "cc");
    const make = () => runOk("make", ["OUT=made"], inProject).stdout;
    const compiledAt = () => statSync(join(project, "made/dt-plat.o")).mtimeMs;
    expect(make()).toMatch(/^dtoc /);
    expect(make()).toContain("up to date");

    const before = compiledAt();
    const driver = "board/u-boot/drivers/acme_uart.c";
    writeFiles(project, { [driver]: `${read(driver)}/* An edit that changes no output. */\n` });
    expect(make()).toMatch(/^dtoc /);
    expect(compiledAt()).toBe(before);
  });

  test("boot-budget.mjs passes the tuned boot and fails the other", () => {
    const check = (...files) => run("node", ["boot-budget.mjs", ...files], inProject);
    expect(check("trace/boot-tuned.trace", "trace/System-tuned.map").status).toBe(0);
    const slow = check("trace/boot.trace", "trace/System.map");
    expect(slow.status).toBe(1);
    expect(slow.stdout).toMatch(/^ok +dram_init.*\nFAIL load_kernel/m);
  });

  test("boot-budget.mjs fails a trace that was cut short", () => {
    const whole = readFileSync(join(project, "trace/boot-tuned.trace"));
    writeFiles(project, { "cut.trace": whole.subarray(0, -120) });
    const cut = run("node", ["boot-budget.mjs", "cut.trace", "trace/System-tuned.map"], inProject);
    expect(cut.status).toBe(1);
    expect(cut.stderr).toContain("[trace-cut-short]");
  });
});

test("publishing covers every public package, as a dry run", () => {
  const args = ["release:publish", "--dry-run", "--no-git-checks", "--force"];
  const { stdout } = runOk(join(root, "node_modules/.bin/pnpm"), args, {
    cwd: root,
    env: userEnv(),
  });
  const names = [...stdout.matchAll(/^\+ (@ub\/[\w-]+)@/gm)].map((match) => match[1]);
  expect(names.sort()).toEqual(published.map(({ manifest }) => manifest.name).sort());
});
