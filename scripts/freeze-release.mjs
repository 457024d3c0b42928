// Records what a release promises, in test/releases/VERSION, for test/releases.test.ts to hold
// later commits to. Usage: node scripts/freeze-release.mjs [BUILT-CHECKOUT]
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { root } from "./workspace.mjs";

const checkout = resolve(process.argv[2] ?? root);
const read = (...path) => fs.readFileSync(join(...path), "utf8");
const { version, bin } = JSON.parse(read(checkout, "package.json"));
const releases = join(root, "test/releases");
const folder = join(releases, version);
if (fs.existsSync(join(folder, "stored"))) {
  console.error(`${version} is frozen already: run 'pnpm release:version' first`);
  process.exit(1);
}

// What is written by hand starts as a copy of the last release's.
const last = fs
  .readdirSync(releases)
  .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
  .at(-1);
for (const name of fs.readdirSync(join(releases, last)).filter((name) => name.includes("."))) {
  if (last !== version) fs.cpSync(join(releases, last, name), join(folder, name));
}

fs.cpSync(join(checkout, "api"), join(folder, "api"), { recursive: true });
const codes = read(checkout, "docs/diagnostics.md").match(/(?<=^\| `)[a-z0-9-]+(?=` \|)/gm);
fs.writeFileSync(join(folder, "codes.txt"), `${codes.sort().join("\n")}\n`);
const filter = (path) => !/README\.md$|\/trace\/(Makefile|.*\.[ch])$/.test(path);
for (const name of ["board", "trace"]) {
  fs.cpSync(join(checkout, "examples", name), join(folder, name), { recursive: true, filter });
}

fs.mkdirSync(join(folder, "stored"));
const scratch = fs.mkdtempSync(join(tmpdir(), "ub-freeze-"));
const env = { ...process.env, XDG_CACHE_HOME: scratch };
for (const [name, line] of Object.entries(JSON.parse(read(folder, "runs.json")))) {
  const [command] = line.split(" ", 1);
  const script = `"$0"${line.slice(command.length)}`;
  const args = ["-c", script, join(checkout, bin[command])];
  fs.writeFileSync(join(folder, "stored", name), execFileSync("sh", args, { cwd: folder, env }));
}

const c = join(checkout, "packages/trace-recorder/c");
const sources = { recorder: "ub_trace.c", packed: "ub_trace_packed.c", sampler: "ub_sample.c" };
for (const [name, source] of Object.entries(sources)) {
  const built = join(scratch, name);
  execFileSync("gcc", [`-I${c}`, join(folder, `${name}.c`), join(c, source), "-o", built]);
  fs.writeFileSync(join(folder, `stored/${name}.dump`), execFileSync(built));
}
fs.rmSync(scratch, { recursive: true });
