import { createHash } from "node:crypto";
import { join } from "node:path";
import { buildSync } from "esbuild";

const LAUNCHER = "packages/cli/src/launch/launch.ts";

/**
 * Makes a command's bundle start from a V8 code cache. Node compiles a file before it runs any of
 * it, so the bundle goes into a comment, which Node skips. The launcher gets it from the text of the
 * function around that comment, and compiles it with the cache. `root` is the top of the checkout.
 */
export function withCachedStart(name: string, bundle: string, root: string): string {
  // V8 keeps ASCII in half the room, and no other character can then end a comment.
  const ascii = bundle.replace(/^#!.*\n/, "").replace(/[^\0-\x7f]/g, escapeCharacter);
  const code = `(function(require,__filename){${ascii}\n})`;
  const id = createHash("sha256").update(code).digest("hex").slice(0, 16);
  const { outputFiles } = buildSync({
    stdin: {
      contents: `import { launch } from ${JSON.stringify(join(root, LAUNCHER))};
        const code = String(bundleInComments).slice(${HEAD.length}, -2).replaceAll("\\n//", "\\n");
        launch({ name: "${name}", id: "${id}", code });`,
      resolveDir: root,
    },
    bundle: true,
    platform: "node",
    target: "node20",
    minify: true,
    write: false,
  });
  const comments = code.replaceAll("\n", "\n//");
  return `#!/usr/bin/env node\n"use strict";${outputFiles[0].text}${HEAD}${comments}\n}\n`;
}

const HEAD = "function bundleInComments(){//";

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
