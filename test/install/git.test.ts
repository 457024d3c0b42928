// These install the last commit, not the working tree.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { needs, scratchFolder } from "@ub/testing";
import { test } from "vitest";
import { root } from "../../scripts/workspace.mjs";
import { copyExamples, expectCommandsToWork, installInto } from "./consumer";

const repository = `git+${pathToFileURL(root)}`;

test("the commands install from git into a project", (context) => {
  needs(context, "git");
  const project = join(scratchFolder(), "my project");
  installInto(project, repository);
  copyExamples(project);
  expectCommandsToWork(join(project, "node_modules/.bin"), project);
});

test("the commands install from git globally, as the README says", (context) => {
  needs(context, "git");
  const [prefix, work] = [scratchFolder(), scratchFolder()];
  installInto(work, "--global", "--install-links", "--prefix", prefix, repository);
  copyExamples(work);
  expectCommandsToWork(join(prefix, "bin"), work);
});
