import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { run, runOk, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";
import { withCachedStart } from "../scripts/bundling/cached-start";
import { commands, root } from "../scripts/workspace.mjs";

const SOURCE = '/dts-v1/; / { model = "board"; };';
const GET = ["get", "a.dts", "/", "model"];
const ANSWER = { status: 0, stdout: "board\n", stderr: "" };

function setUp() {
  const cwd = scratchFolder({ "a.dts": SOURCE });
  const folder = join(cwd, "deep/cache/ub-code");
  const base = { XDG_CACHE_HOME: join(cwd, "deep/cache"), UB_NO_CODE_CACHE: undefined };
  const files = () =>
    fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => join(folder, name)) : [];
  const get = (env = {}, more = []) =>
    run(commands.ubfdt, [...GET, ...more], { cwd, env: { ...base, ...env } });
  return { cwd, env: base, folder, files, get };
}

/** An entry that V8 takes is left alone, and any other is replaced. */
const identity = (file) => fs.statSync(file, { bigint: true }).ctimeNs;

test("the first run saves an entry, and only a run of a new kind writes it again", () => {
  const { files, folder, get } = setUp();
  expect(get()).toMatchObject(ANSWER);
  const [file] = files();
  expect(file).toContain(process.version);
  expect([folder, file].map((path) => fs.statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  const { size } = fs.statSync(file);
  const first = identity(file);
  expect(get()).toMatchObject(ANSWER);
  expect(identity(file)).toBe(first);
  get({}, ["--json"]);
  expect(files()).toEqual([file]);
  expect(fs.statSync(file).size).toBeGreaterThan(size);
});

const edit = (change) => (file) => fs.writeFileSync(file, change(fs.readFileSync(file)));
const flip = (share) =>
  edit((bytes) =>
    bytes.map((byte, i) => (i === Math.floor(bytes.length * share) ? byte ^ 1 : byte)),
  );

test.for<[string, (file: string, setting: ReturnType<typeof setUp>) => void]>([
  ["is empty", edit(() => "")],
  ["is cut short", edit((bytes) => bytes.subarray(0, -7))],
  ["has more at its end", edit((bytes) => Buffer.concat([bytes, bytes]))],
  ["is all zeros", edit((bytes) => bytes.fill(0))],
  [
    "has a word changed throughout",
    edit((bytes) => Buffer.from(bytes.toString("latin1").replaceAll("node", "edon"), "latin1")),
  ],
  ["has a wrong bit in its head", flip(0.0001)],
  ["has a wrong bit in its bytecode", flip(0.3)],
  ["has a wrong bit in its copy", flip(0.9)],
  ["others may write", (file) => fs.chmodSync(file, 0o666)],
  ["is a pipe", (file) => runOk("sh", ["-c", 'rm "$0" && mkfifo -m 600 "$0"', file])],
  [
    "is another command's",
    (file, { env, files }) => {
      runOk(commands.dtoc, ["--version"], { env });
      fs.renameSync(files().find((other) => other !== file)!, file);
    },
  ],
  ["V8 made under other flags", (_, { get }) => get({ NODE_OPTIONS: "--max-old-space-size=999" })],
])("an entry that %s changes nothing, and is replaced", ([, damage]) => {
  const setting = setUp();
  setting.get();
  const [file] = setting.files();
  damage(file, setting);
  const damaged = identity(file);
  expect(setting.get()).toMatchObject(ANSWER);
  expect(identity(file)).not.toBe(damaged);
});

test("a cache that cannot be written changes nothing", () => {
  const { cwd, env, files, get } = setUp();
  expect(get({ XDG_CACHE_HOME: join(cwd, "a.dts") })).toMatchObject(ANSWER);
  expect(get({ XDG_CACHE_HOME: undefined, HOME: undefined })).toMatchObject(ANSWER);
  const full = run("sh", ["-c", 'ulimit -f 8; "$0" "$@"', commands.ubfdt, ...GET], { cwd, env });
  expect(full).toMatchObject(ANSWER);
  expect(files()).toEqual([]);
});

test("it is under ~/.cache unless XDG_CACHE_HOME is an absolute path", () => {
  const { cwd, get } = setUp();
  get({ XDG_CACHE_HOME: "relative", HOME: cwd });
  expect(fs.readdirSync(cwd).sort()).toEqual([".cache", "a.dts"]);
  expect(fs.readdirSync(join(cwd, ".cache/ub-code"))).toHaveLength(1);
});

test("UB_NO_CODE_CACHE and --no-cache keep nothing", () => {
  const { cwd, env, get } = setUp();
  expect(get({ UB_NO_CODE_CACHE: "1" })).toMatchObject(ANSWER);
  runOk(commands.dtoc, ["scan", "--no-cache", "--srctree", join(root, "examples/board/u-boot")], {
    env,
  });
  expect(fs.readdirSync(cwd)).toEqual(["a.dts"]);
});

test("runs at once all work, and leave one entry", async () => {
  const { cwd, env, files, get } = setUp();
  const options = { cwd, env: { ...process.env, ...env } };
  const runs = Array.from({ length: 6 }, () => promisify(execFile)(commands.ubfdt, GET, options));
  for (const { stdout } of await Promise.all(runs)) expect(stdout).toBe(ANSWER.stdout);
  const before = files().map(identity);
  get();
  expect(files().map(identity)).toEqual([before[0]]);
});

test.for([
  [100, 1, 64],
  [5, 10 << 20, 4],
])("of %d old files of %d bytes the newest are kept, %d in all", ([count, size, kept]) => {
  const { files, folder, get } = setUp();
  fs.mkdirSync(folder, { recursive: true });
  for (let i = 1; i <= count; i++) {
    const file = join(folder, `old-${i}`);
    fs.writeFileSync(file, "");
    fs.truncateSync(file, size);
    fs.utimesSync(file, i, i);
  }
  get();
  expect(files()).toHaveLength(kept);
  expect(files()).toContain(join(folder, `old-${count}`));
});

test("any code comes through whole, and a new build of the same length has its own entry", () => {
  const { cwd, env } = setUp();
  for (const word of ["one", "two"]) {
    const text = `${word} */ é \u2028\n// \n`;
    const file = join(cwd, "sample.cjs");
    fs.writeFileSync(
      file,
      withCachedStart("sample", `console.log(\`${text}\`);\n/*! A notice\n*/\n`, root),
    );
    expect(fs.readFileSync(file, "utf8")).toContain("/*! A notice\n*/");
    for (const _ of ["saves", "loads"]) {
      expect(runOk(process.execPath, [file], { env }).stdout).toBe(`${text}\n`);
    }
  }
});

test("the build fails on code that means something else on one line", () => {
  expect(() => withCachedStart("sample", "f(String.raw`a\nb`)", root)).toThrow("one line");
});
