// Installs the dependencies and builds everything, on a machine that has only Node and npm.
import { spawnSync } from "node:child_process";
import { root, rootManifest } from "./workspace.mjs";

// npm runs `prepare` to build a package that is installed from git. pnpm runs it after every
// install, including the one below, and there it has nothing to do.
const underPnpm = process.env.npm_config_user_agent?.startsWith("pnpm/");
if (process.argv.includes("--unless-pnpm") && underPnpm) process.exit(0);

// `npm install --global` and `--omit=dev` hand their settings down to this script.
const OUTER_SETTING =
  /^(npm_config_(global|location|prefix|omit|production|only|force)|NODE_ENV)$/i;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER_SETTING.test(name))),
  TURBO_TELEMETRY_DISABLED: "1",
};

for (const step of ["install --frozen-lockfile --ignore-scripts", "--silent run build"]) {
  const command = `npx --yes ${rootManifest.packageManager} ${step}`;
  const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: "inherit" });
  if (status !== 0) {
    console.error(`'${command}' failed; see its output above.`);
    process.exit(1);
  }
}
