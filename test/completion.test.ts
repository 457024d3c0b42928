// Tab is pressed in real shells. Each command is a function there, which notes what it was given.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { needs, run, runOk, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";
import { commands } from "../scripts/workspace.mjs";

/** What is typed, and the arguments that come of it. */
const LINES = [
  ["proftool summ\t", "summary"],
  ["proftool -t summary --top 3 rep\to\t", "-t summary --top 3 report"],
  ["proftool --tra\tbo\t", "--trace boot.trace"],
  ["proftool -f funcg\t", "-f funcgraph"],
  ["proftool report --so\tlo\t", "report --sort longest"],
  ["proftool report --sort=lo\t", "report --sort=longest"],
  ["proftool report --trace=bo\t", "report --trace=boot.trace"],
  ["proftool report -t my\t", "report -t my trace"],
  ["proftool report -t my\\ trace -f c\t", "report -t my trace -f csv"],
  ["proftool report --top a\t", "report --top all"],
  ["proftool report --overhead au\t", "report --overhead auto"],
  ["proftool report --overhead bo\t", "report --overhead boot.trace"],
  ["proftool report --focus bo\t", "report --focus bo"],
  ["proftool report bo\t", "report bo"],
  ["proftool report --inv\t", "report --inv"],
  ["proftool report --silence unknown-cod\t", "report --silence unknown-code"],
  ["proftool flamegraph --inv\t", "flamegraph --inverted"],
  ["proftool export -f ch\t", "export -f chrome"],
  ["proftool capture --tcp lab:4000 --ba\t", "capture --tcp lab:4000 --baud"],
  ["proftool diff bo\tbo\tbo\t", "diff boot.trace boot.trace bo"],
  ["proftool completion z\t", "completion zsh"],
  ["dtoc struct,pla\t", "struct,platdata"],
  ["dtoc struct,platdata --depf\t", "struct,platdata --depfile"],
  ["dtoc all -ip t\t", "all -ip tpl"],
  ["dtoc -ip tpl expl\t", "-ip tpl explain"],
  ["dtoc all --srctree b\tx", "all --srctree build/x"],
  ["ubfdt compile -@ bo\t", "compile -@ boot.trace"],
  ["ubfdt compile -DA=1 bo\t", "compile -DA=1 boot.trace"],
  ["ubfdt get -p bo\tbo\t", "get -p boot.trace bo"],
  ["ubfdt apply a b c bo\t", "apply a b c boot.trace"],
  ["ubphase check --upd\t", "check --update-baseline"],
  ["ubphase size bu\tx --by sy\t", "size build/x --by symbol"],
];

const ZSH = "unsetopt auto_list auto_menu beep; autoload compinit";
const evaluate = (shell) => `for c in $NAMES; do eval "$(cat _$c.${shell})"; done`;
const SHELLS = {
  bash: ["bash", "bash --noprofile --rcfile rc -i", evaluate("bash")],
  zsh: ["zsh", "zsh -d -i", `${ZSH}; compinit -uD; ${evaluate("zsh")}`],
  "zsh, from fpath": ["zsh", "zsh -d -i", `${ZSH}; fpath=($PWD/functions $fpath); compinit -uD`],
};

test.for(Object.entries(SHELLS))("Tab completes in %s", ([, [shell, start, setUp]], context) => {
  needs(context, shell, "script");
  const names = Object.keys(commands);
  const scripts = names.flatMap((name) => {
    const { stdout } = runOk(commands[name], ["completion", shell]);
    return [`_${name}.${shell}`, `functions/_${name}`].map((path) => [path, stdout]);
  });
  const cwd = scratchFolder({
    ...Object.fromEntries(scripts),
    "work/boot.trace": "",
    "work/my trace": "",
    "work/build/.config": "",
  });
  const functions = names.map((name) => `${name}() { echo "$*" >> ../given; }`);
  const rc = [setUp.replace("$NAMES", names.join(" ")), ...functions, "cd work", ""].join("\n");
  for (const file of ["rc", ".zshrc"]) writeFileSync(join(cwd, file), rc);

  const input = [...LINES.map(([typed]) => typed), "exit", ""].join("\n");
  const env = { HOME: cwd, ZDOTDIR: cwd, INPUTRC: "/dev/null", TERM: "xterm", SHELL: "/bin/sh" };
  const { stdout } = run("script", ["-qc", start, "/dev/null"], { cwd, env, input });
  // After a long flag that takes a value, zsh puts = and bash a space.
  const noted = readFileSync(join(cwd, "given"), "utf8").replaceAll("=", " ");
  expect(noted.trimEnd().split("\n")).toEqual(LINES.map(([, given]) => given.replace("=", " ")));
  expect(stdout).not.toMatch(/not found|invalid|bad |error/);
});

test("another shell is refused", () => {
  expect(run(commands.dtoc, ["completion", "fish"])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("the shell is bash or zsh, not 'fish'"),
  });
});

test("help leads with the required and everyday flags, and shows each flag once", () => {
  const help = runOk(commands.proftool, ["report", "--help"]).stdout;
  expect(help).toMatch(
    /\nFlags:\n {2}-t, --trace.*--tree.*\nChoosing calls:\n.*--focus.*--werror/s,
  );
  const flags = help.match(/^ {2}(-., | {4})--\S+/gm);
  expect(flags).toEqual([...new Set(flags)]);
  // A flag of the same name with another meaning stays out of the group.
  expect(runOk(commands.proftool, ["stages", "-h"]).stdout).not.toContain("Choosing calls");
});
