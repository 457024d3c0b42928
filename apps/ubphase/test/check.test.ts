import { appendFileSync, cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { builtCommand, projectRoot, run, runOk, scratchFolder, writeFiles } from "@ub/testing";
import { expect, test } from "vitest";

const EXAMPLE = join(projectRoot, "examples/board");
const FILES = "--srctree u-boot --config rev2.config -d rev2.dts";

/** A copy of the example board, and a way to run the command there. */
function example() {
  const cwd = scratchFolder();
  cpSync(EXAMPLE, cwd, { recursive: true });
  const ubphase = (line: string, folder = "") =>
    run(builtCommand("ubphase"), [...line.split(" "), "--no-cache"], { cwd: join(cwd, folder) });
  return { cwd, ubphase };
}

test("check exits 1 on a missing tag, and 0 once the output of --fix is added", () => {
  const { cwd, ubphase } = example();
  const { status, stdout, stderr } = ubphase(`check ${FILES} --fix`);
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^rev2.dts:15: \/serial@10001000: assigned-clocks: error: .*\/clock@10004000.*\[node-missing\]\n$/,
  );
  expect(stdout).toBe("&pll {\n\tbootph-pre-ram;\n};\n");
  appendFileSync(join(cwd, "rev2.dts"), stdout);
  expect(ubphase(`check ${FILES}`)).toMatchObject({
    status: 0,
    stdout: "SPL: 5 devices, no problems\n",
    stderr: "",
  });
});

test("a shell may add the fix to an input, but -o may not replace one", () => {
  const { cwd, ubphase } = example();
  expect(ubphase(`check ${FILES} --fix -o rev2.dts`).status).toBe(2);
  run("sh", ["-c", `"$0" check ${FILES} --no-cache --fix >> rev2.dts`, builtCommand("ubphase")], {
    cwd,
  });
  expect(ubphase(`check ${FILES}`).status).toBe(0);
});

test("a tree that has been trimmed already gets a warning", () => {
  const { cwd, ubphase } = example();
  runOk(builtCommand("ubfdt"), "filter board.dts --phase spl -o spl.dtb".split(" "), { cwd });
  expect(ubphase(`check ${FILES} -d spl.dtb`).stderr).toContain("[all-devices-trimmed]");
});

test("a baseline accepts today's problems, and any new one fails", () => {
  const { cwd, ubphase } = example();
  const check = (more = "") => ubphase(`check ${FILES} --baseline known.json ${more}`.trim());
  expect(check().stderr).toContain("add --update-baseline");
  const tpl = { phase: "tpl", severity: "note", missing: "/other" };
  writeFiles(cwd, { "known.json": JSON.stringify({ version: 1, accepted: [tpl] }) });
  expect(check("--update-baseline")).toMatchObject({
    status: 0,
    stdout: "known.json accepts 1 problem\n",
  });
  expect(JSON.parse(readFileSync(join(cwd, "known.json"), "utf8")).accepted).toContainEqual(tpl);
  expect(check()).toMatchObject({
    status: 0,
    stdout: "SPL: 4 devices, no new problems\n",
    stderr: "",
  });

  appendFileSync(join(cwd, "rev2.config"), "CONFIG_SPL_WDT=y\n");
  const { status, stderr } = check("--diagnostics json");
  expect(status).toBe(1);
  expect(JSON.parse(stderr).diagnostics.map(({ code }) => code)).toEqual([
    "driver-without-node",
    "not-in-baseline",
  ]);
  expect(check("--silence driver-without-node").status).toBe(0);
});

test("--update-baseline leaves a file of another kind alone, and needs a file", () => {
  const { cwd, ubphase } = example();
  expect(ubphase(`check ${FILES} --baseline README.md --update-baseline`).stderr).toContain(
    "[bad-baseline]",
  );
  expect(readFileSync(join(cwd, "README.md"))).toEqual(readFileSync(join(EXAMPLE, "README.md")));
  expect(ubphase(`check ${FILES} --update-baseline`).status).toBe(2);
});

test("a build folder stands in for the flags, and is this one by default", () => {
  const { cwd, ubphase } = example();
  const blob = runOk(builtCommand("ubfdt"), ["compile", "rev2.dts", "-o", "-"], {
    cwd,
  }).stdoutBytes;
  writeFiles(cwd, {
    "build/.config": readFileSync(join(cwd, "rev2.config")),
    "build/dts/dt.dtb": blob,
  });
  symlinkSync(join(cwd, "u-boot"), join(cwd, "build/source"));
  expect(ubphase("check build --fix").stdout).toContain("&{/clock@10004000} {");
  expect(ubphase("check", "build").status).toBe(1);
  expect(ubphase("explain build").stdout).toContain("assigned-clocks -> /clock@10004000  [MISSING");
  for (const [line, folder] of [
    ["explain build serial0", ""],
    ["explain serial0", "build"],
    [`explain ${FILES} uart`, ""],
  ]) {
    expect(ubphase(line, folder).stdout).toContain("in SPL: it has bootph-all");
  }
  expect(ubphase("explain u-boot").stderr).toContain(
    "u-boot: error: this is not a configured U-Boot build",
  );
  expect(ubphase("check build -p tpl").stderr).toContain("this board has no TPL");
});
