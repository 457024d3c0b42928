import { createHash } from "node:crypto";
import { join } from "node:path";
import { buildSync, transformSync } from "esbuild";

const LAUNCHER = "packages/cli/src/launch/launch.ts";
const HEAD = "function bundleInComment(){//";
const TAIL = "\n}";

/**
 * Makes a command's minified bundle start from a V8 code cache. Node compiles a file before it runs
 * any of it, so the bundle goes into a comment, which Node skips. The launcher takes it from the text
 * of the function around that comment, which needs no copy. `root` is the top of the checkout.
 */
export function withCachedStart(name: string, bundle: string, root: string): string {
  // esbuild puts the licence comments of what it bundles at the end.
  const [, body, notices = ""] = /^(?:#!.*\n)?([\s\S]*?)\n*(\n\/\*![\s\S]*)?$/.exec(bundle)!;
  const code = `(function(require,__filename){${onOneLine(body)}})`;
  const id = createHash("sha256").update(code).digest("hex").slice(0, 16);
  const { outputFiles } = buildSync({
    stdin: {
      contents: `import { launch } from ${JSON.stringify(join(root, LAUNCHER))};
        const code = String(bundleInComment).slice(${HEAD.length}, -${TAIL.length});
        launch({ name: "${name}", id: "${id}", code });`,
      resolveDir: root,
    },
    bundle: true,
    platform: "node",
    target: "node20",
    minify: true,
    write: false,
  });
  return `#!/usr/bin/env node\n"use strict";${outputFiles[0].text}${HEAD}${code}${TAIL}${notices}\n`;
}

/** Minified code breaks lines only in templates. It is made ASCII too, which V8 keeps in half the room. */
function onOneLine(code: string): string {
  const line = code.replaceAll("\n", "\\n");
  const [before, after] = [code, line].map((one) => transformSync(one, { minifyWhitespace: true }));
  if (before.code !== after.code) throw new Error("The bundle cannot be put on one line");
  return line.replace(/[^\0-\x7f]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
