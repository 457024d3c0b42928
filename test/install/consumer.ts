import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runOk } from "@ub/testing";
import { expect } from "vitest";
import { root } from "../../scripts/workspace.mjs";

/** A user's shell: nothing from the script that runs these tests, and no tool of the checkout. */
export function userEnv(bin) {
  const fromScript = Object.keys(process.env).filter((name) =>
    /^npm_(config_(local_prefix|user_agent|loglevel)|package|lifecycle|command|execpath)|^NODE_(PATH|ENV)$/.test(
      name,
    ),
  );
  const path = process.env.PATH.split(":").filter((folder) => !folder.startsWith(root));
  return {
    ...Object.fromEntries(fromScript.map((name) => [name, undefined])),
    NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
    PATH: [bin, ...path].filter(Boolean).join(":"),
  };
}

/** Makes an empty npm project and installs into it. */
export function installInto(cwd, ...args) {
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), "{}");
  const quick = ["--no-audit", "--no-fund", "--prefer-offline"];
  runOk("npm", ["install", ...quick, ...args], { cwd, env: userEnv() });
}

export function copyExamples(folder) {
  const filter = (path) => !/\/(node_modules|package\.json)$/.test(path);
  cpSync(join(root, "examples"), folder, { recursive: true, filter });
}

/** Has the commands in `bin` do their main jobs, on the examples in `cwd`. */
export function expectCommandsToWork(bin, cwd) {
  const options = { cwd, env: { ...userEnv(bin), XDG_CACHE_HOME: join(cwd, "cache") } };
  const command = (name, line) => runOk(join(bin, name), line.split(" "), options).stdout;

  command("ubfdt", "compile board/board.dts -o board/board.dtb");
  command("ubfdt", "filter board/board.dtb --phase spl -o spl.dtb");
  command("dtoc", "--srctree board/u-boot -d spl.dtb -p spl -c generated all");
  expect(readFileSync(join(cwd, "generated/dt-plat.c"), "utf8")).toContain("U_BOOT_DRVINFO(");

  const board = "--srctree board/u-boot --config board/rev2.config";
  expect(command("ubphase", `check ${board} -d board/board.dtb`)).toContain("no problems");
  expect(command("ubphase", `explain ${board} -d board/rev2.dts`)).toContain("MISSING");

  const trace = "-t trace/boot.trace -m trace/System.map";
  command("proftool", `${trace} dump-ftrace -o trace.dat`);
  expect(readFileSync(join(cwd, "trace.dat"), "latin1").slice(0, 11)).toBe("\x17\x08Dtracing6");
  expect(command("proftool", `${trace} dump-flamegraph`)).toMatch(/^\w+(;\w+)+ \d+$/m);
  expect(command("proftool", `${trace} view -o -`)).toContain("board_boot");
}
