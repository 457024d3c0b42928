import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { needs, projectRoot, runOk, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";

test("the packed package finds its own C files, by import and by require", (context) => {
  needs(context, "tar");
  const cwd = scratchFolder();
  const installed = join(cwd, "node_modules/@ub/trace-recorder");
  const tarball = join(cwd, "package.tgz");
  runOk(join(projectRoot, "node_modules/.bin/pnpm"), ["pack", "--out", tarball], {
    cwd: join(projectRoot, "packages/trace-recorder"),
  });
  mkdirSync(installed, { recursive: true });
  runOk("tar", ["-xzf", tarball, "-C", installed, "--strip-components=1"]);

  for (const load of ["import", "require"]) {
    const script = `Promise.resolve(${load}("@ub/trace-recorder/node"))
      .then(({ recorderPaths }) => console.log(JSON.stringify(recorderPaths)))`;
    expect(JSON.parse(runOk(process.execPath, ["-e", script], { cwd }).stdout)).toEqual({
      includeDirectory: join(installed, "c"),
      source: join(installed, "c/ub_trace.c"),
      hostSource: join(installed, "c/ub_trace_host.c"),
      packedSource: join(installed, "c/ub_trace_packed.c"),
      samplerSource: join(installed, "c/ub_sample.c"),
    });
  }
  for (const file of readdirSync(join(projectRoot, "packages/trace-recorder/c"))) {
    expect(existsSync(join(installed, "c", file)), file).toBe(true);
  }
});
