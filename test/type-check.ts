import { join, relative } from "node:path";
import ts from "typescript";
import { root } from "../scripts/workspace.mjs";

const { config } = ts.readConfigFile(join(root, "tsconfig.base.json"), ts.sys.readFile);

/** What a user's `tsc --strict` has, but with `@ub` names leading to the source. */
const STRICT = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  checkJs: true,
  allowJs: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  lib: ["lib.es2023.d.ts"],
  types: ["node"],
  typeRoots: [join(root, "node_modules/@types")],
  baseUrl: root,
  paths: config.compilerOptions.paths,
};

const parsed = new Map();

/** A program of these texts, by their paths, which need not exist. */
export function programOf(files, more = {}) {
  const options = { ...STRICT, ...more };
  const host = ts.createCompilerHost(options);
  const { fileExists, getSourceFile } = host;
  host.fileExists = (path) => path in files || fileExists(path);
  host.getSourceFile = (path, language) => {
    if (path in files) return ts.createSourceFile(path, files[path], language);
    if (!parsed.has(path)) parsed.set(path, getSourceFile(path, language));
    return parsed.get(path);
  };
  return ts.createProgram(Object.keys(files), options, host);
}

/** The errors in these texts, each with the line that it is on. */
export function typeErrors(files, more) {
  const program = programOf(files, more);
  return Object.keys(files).flatMap((path) => {
    const file = program.getSourceFile(path);
    const found = [program.getSyntacticDiagnostics(file), program.getSemanticDiagnostics(file)];
    return found.flat().map(({ start, messageText }) => {
      const line = files[path].split("\n")[file.getLineAndCharacterOfPosition(start).line];
      const message = ts.flattenDiagnosticMessageText(messageText, "\n");
      return `${relative(root, path)}: ${line.trim()}\n${message}`;
    });
  });
}
