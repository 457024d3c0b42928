import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { commands } from "../scripts/workspace.mjs";
import * as dtoc from "./dtoc.mjs";
import * as fdt from "./fdt.mjs";
import { measure } from "./measure.mjs";
import * as proftool from "./proftool.mjs";
import * as ubphase from "./ubphase.mjs";

const baseline = {
  paths: {},
  cases({ scratch }) {
    writeFileSync(join(scratch, "empty.cjs"), "");
    return [{ name: "Node alone", ours: [process.execPath, "empty.cjs"] }];
  },
};
const suites = { baseline, dtoc, proftool, fdt, ubphase };
const paths = Object.assign({}, ...Object.values(suites).map((suite) => suite.paths));

const HELP = `Usage: pnpm bench [FLAG]...

  --suite NAME\n      Run one of ${Object.keys(suites).join(", ")}
  --only TEXT\n      Run the cases whose name has TEXT
  --runs COUNT\n      Timed runs of each command (default: 11)
${Object.entries(paths)
  .map(([name, help]) => `  --${name} PATH\n      ${help}`)
  .join("\n")}`;

function readFlags() {
  const names = ["suite", "only", "runs", ...Object.keys(paths)];
  const options = Object.fromEntries(names.map((name) => [name, { type: "string" }]));
  const { values } = parseArgs({ options: { ...options, help: { type: "boolean", short: "h" } } });
  const runs = Number(values.runs ?? 11);
  if (!Number.isInteger(runs) || runs < 1) throw new Error("--runs takes a whole number above 0");
  if (values.suite && !suites[values.suite]) throw new Error(`no suite is called ${values.suite}`);
  // pnpm runs a script from the top of the project; paths are relative to where it was typed.
  const typedIn = process.env.INIT_CWD ?? ".";
  const typed = Object.keys(paths).filter((name) => values[name] !== undefined);
  const given = Object.fromEntries(typed.map((name) => [name, resolve(typedIn, values[name])]));
  return { ...values, runs, given };
}

async function runSuite(suite, { given, only = "", runs }) {
  const scratch = mkdtempSync(join(tmpdir(), "ub-bench-"));
  // Extra certificates add their loading time to every start of Node.
  const env = {
    ...process.env,
    NODE_EXTRA_CA_CERTS: undefined,
    XDG_CACHE_HOME: `${scratch}/cache`,
  };
  try {
    for await (const work of suite.cases({ given, scratch, commands })) {
      if (!work.name.includes(only)) continue;
      await work.prepare?.();
      const [ours, peer] = measure([work.ours, work.peer].filter(Boolean), {
        runs: Math.min(runs, work.runs ?? runs),
        cwd: scratch,
        env: { ...env, ...work.env },
      });
      printRow([work.name, ...figures(ours), ...figures(peer), ...verdict(ours, peer, work.goal)]);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function figures(result) {
  if (!result) return ["", ""];
  const { seconds, megabytes } = result;
  return [`${seconds.toFixed(3)} s`, megabytes === undefined ? "" : `${megabytes.toFixed(0)} MB`];
}

function verdict(ours, peer, goal) {
  if (!peer) return ["", ""];
  const ratio = peer.seconds / ours.seconds;
  return [
    ratio.toFixed(2),
    goal === undefined ? "" : `${goal}, ${ratio >= goal ? "met" : "missed"}`,
  ];
}

function printRow(cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

try {
  const flags = readFlags();
  if (flags.help) {
    console.log(HELP);
  } else {
    console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}\n`);
    printRow(["Work", "Ours", "Memory", "Peer", "Memory", "Peer over ours", "Goal"]);
    printRow(["---", ...Array(5).fill("---:"), "---"]);
    for (const suite of flags.suite ? [suites[flags.suite]] : Object.values(suites)) {
      await runSuite(suite, flags);
    }
  }
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
}
