import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { builtCommand, needs, run } from "@ub/testing";
import { expect, test } from "vitest";
import {
  buildBoard,
  configureBoard,
  GCC,
  TREE,
} from "../../../packages/boot-phase/test/size-board";

const size = (cwd: string, ...args: string[]) =>
  run(process.execPath, [builtCommand("ubphase"), "size", "--no-cache", ...args], { cwd });

test("shows a build as a table, JSON or a graph, and guards its limit", (context) => {
  needs(context, GCC);
  const folder = buildBoard();
  const bytes = statSync(join(folder, "spl/u-boot-spl.bin")).size;
  const written = (name: string) => {
    expect(size(folder, "-o", name)).toMatchObject({ status: 0, stderr: "" });
    return readFileSync(join(folder, name), "utf8");
  };
  expect(written("size.txt")).toContain(`SPL: ${bytes.toLocaleString("en")} bytes`);
  expect(JSON.parse(written("size.json"))).toMatchObject({ version: 1, phases: [{ bytes }] });
  expect(written("size.svg")).toContain(
    `${bytes.toLocaleString("en")} bytes in all. Each part stands`,
  );
  expect(size(folder, "--fix").stdout).toContain("&{/idle}");
  expect(size(folder, "--werror", "--limit", `${bytes}`).status).toBe(0);
  expect(size(folder, "--werror", "--limit", "1K")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${(bytes - 1024).toLocaleString("en")} bytes over`),
  });
  expect(size(folder, "-o", "spl/u-boot-spl.bin").status).not.toBe(0);
  expect(statSync(join(folder, "spl/u-boot-spl.bin")).size).toBe(bytes);

  const grown = buildBoard({ tree: `${TREE} &clock { acme,rate = <1 2 3>; };` });
  expect(size(folder, ".", grown).stdout).toMatch(
    /\+8 {2}image.*\+8 {2}acme_clock.*\+8 {2}\/clock/s,
  );
  expect(
    JSON.parse(size(folder, "size.json", grown, "-f", "json").stdout).phases[0].bytes.delta,
  ).toBe(8);
  expect(size(folder, ".", grown, "-f", "svg").stdout).toContain("+8 bytes");
  expect(size(folder, ".", configureBoard())).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("[phase-not-compared]"),
  });
});

test.for([
  [["--top", "0"], 2, "--top takes"],
  [["--limit", "lots"], 2, "--limit takes"],
  [[".", ".", "--fix"], 2, "is for one build"],
  [["-f", "svg", "--by", "node", "--by", "file"], 2, "--by once"],
  [["--limit", "32K"], 2, "add -p with tpl or spl"],
  [["-p", "vpl"], 1, "[no-such-phase]"],
  [["dts"], 1, "[not-configured]"],
  [[".config"], 1, "[bad-size-report]"],
  [["-p", "tpl", "-f", "svg"], 1, "[nothing-to-draw]"],
] as const)("refuses %j", ([args, status, words]) => {
  const done = size(configureBoard({ config: "CONFIG_TPL=y\n" }), ...args);
  expect(done).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(words) });
});
