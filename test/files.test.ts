// What packages/cli promises of files, in the commands that find inputs of their own.
import { cpSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { run, savedForms, scratchFolder, writeFiles } from "@ub/testing";
import { expect, test } from "vitest";
import { commands, root } from "../scripts/workspace.mjs";

const DTOC = "dtoc --srctree u-boot --no-cache -d board.dts -p spl --filter";
const SCAN = "dtoc --srctree u-boot --no-cache scan";

function copyExamples() {
  const cwd = scratchFolder();
  for (const name of ["board", "trace"]) {
    cpSync(join(root, "examples", name), cwd, { recursive: true });
  }
  const functions = Object.entries(commands).map(([name, path]) => `${name}() { "${path}" "$@"; }`);
  return { cwd, shell: (line) => run("bash", ["-c", [...functions, line].join("\n")], { cwd }) };
}

test.each([
  [`${SCAN} -o`, "u-boot/drivers/acme_uart.c"],
  [`${SCAN} >>`, "u-boot/drivers/acme_uart.c"],
  [`${SCAN} -o`, "u-boot/include/i2c.h"],
  [`ln -s u-boot/drivers/Makefile link; ${DTOC} struct -o link #`, "u-boot/drivers/Makefile"],
  [`${DTOC} --bindings bindings model -o`, "bindings/acme,pmic.yaml"],
  [`echo '/include/ "board.dts"' | ubfdt compile - -o`, "board.dts"],
  ["proftool -t boot.trace report -o", "System.map"],
  ["proftool -t - report < boot.trace -o", "boot.trace"],
])("%s %s is refused", (line, input) => {
  const { cwd, shell } = copyExamples();
  const before = readFileSync(join(cwd, input));
  const { status, stderr } = shell(`${line} ${input}`);
  expect([status, stderr]).toEqual([2, expect.stringContaining("would overwrite")]);
  expect(readFileSync(join(cwd, input))).toEqual(before);
});

test("dtoc writes its own files again, inside the source tree", () => {
  const write = (flag) =>
    `${DTOC} ${flag} -c u-boot/out all && ${DTOC} ${flag} -o u-boot/a.h struct`;
  const { status, stderr } = copyExamples().shell(`${write("")} && ${write("-i")}`);
  expect(status, stderr).toBe(0);
});

// Each of these is past the size limit, so only its first bytes can give the parser's own code.
test.each([
  [`${DTOC} model --index`, "bad-index"],
  [`${DTOC} model --types`, "bad-types"],
  [`${DTOC} check --config`, "bad-config"],
  ["proftool flamegraph -o a.svg --folded", "not-folded-stacks"],
])("%s refuses a wrong 400 MB file, or an endless one, from its start", (line, code) => {
  const { cwd, shell } = copyExamples();
  writeFiles(cwd, { image: "\x7fELF" });
  truncateSync(join(cwd, "image"), 400e6);
  expect(shell(`${line} image`).stderr).toContain(`[${code}]`);
  expect(shell(`${line} /dev/zero`).stderr).toContain(`[${code}]`);
});

test("long JSON in any encoding is not taken for a wrong file", () => {
  const { cwd, shell } = copyExamples();
  const members = Array.from({ length: 200 }, (_, i) => ({ property: `é${i}`, type: "u8" }));
  const forms = savedForms(JSON.stringify({ version: 1, members }, null, 2));
  for (const [, types] of forms) {
    writeFiles(cwd, { types });
    const { status, stderr } = shell(`${DTOC} model --types types`);
    expect(status, stderr).toBe(0);
  }
});
