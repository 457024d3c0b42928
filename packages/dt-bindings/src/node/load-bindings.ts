import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Diagnostic, fail } from "@ub/diagnostics";
import { pathArgument } from "@ub/text/node";
import { type BuiltBindings, buildBindings, compatiblesArgument } from "../build-bindings";
import type { BindingSource } from "../library";

/** Gives the property types for some compatible strings, from the YAML files below a folder. */
export function loadBindings(folder: string | URL, compatibles: Iterable<string>): BuiltBindings {
  const top = pathArgument("folder", folder);
  const names = compatiblesArgument(compatibles);
  const { sources, unreadable } = readSources(top);
  if (sources.length === 0) {
    const cause = unreadable.get("") ?? "it holds no .yaml file";
    fail({
      code: "no-bindings",
      place: { file: top },
      message: `found no bindings here: ${cause}`,
      fix: "name a folder of dt-schema bindings, such as U-Boot's dts/upstream/Bindings",
    });
  }
  const { bindings, diagnostics } = buildBindings(sources, names);
  const all = [...[...unreadable].map(([file, cause]) => explainSkip(file, cause)), ...diagnostics];
  return {
    bindings,
    diagnostics: all.map(({ place, ...rest }) => ({
      ...rest,
      place: { ...place, file: join(top, place!.file!) },
    })),
  };
}

function readSources(top: string): { sources: BindingSource[]; unreadable: Map<string, string> } {
  const sources: BindingSource[] = [];
  const unreadable = new Map<string, string>();
  const entered = new Set<string>();

  function attempt(path: string, read: (path: string) => void): void {
    try {
      read(path);
    } catch (error) {
      // Node's message for a system call reads `EACCES: permission denied, open '/path'`.
      unreadable.set(path, (error as Error).message.replace(/^E[A-Z]+: ([^,]+).*/s, "$1"));
    }
  }

  function readFile(path: string): void {
    sources.push({ path, content: readFileSync(join(top, path)) });
  }

  function readFolder(folder: string): void {
    const real = realpathSync.native(join(top, folder));
    if (entered.has(real)) return;
    entered.add(real);
    const entries = readdirSync(real, { withFileTypes: true });
    // Links come last, so that a folder is known by its own name and not by a link to it.
    entries.sort((a, b) => Number(a.isSymbolicLink()) - Number(b.isSymbolicLink()));
    for (const entry of entries.filter(({ name }) => !name.startsWith("."))) {
      attempt(folder ? `${folder}/${entry.name}` : entry.name, (path) => {
        const kind = entry.isSymbolicLink() ? statSync(join(top, path)) : entry;
        if (kind.isDirectory()) readFolder(path);
        else if (kind.isFile() && /\.ya?ml$/.test(path)) readFile(path);
      });
    }
  }

  attempt("", readFolder);
  return { sources, unreadable };
}

function explainSkip(file: string, cause: string): Diagnostic {
  return {
    code: "bad-binding",
    severity: "warning",
    place: { file },
    message: `this is left out of the bindings: ${cause}`,
    fix: "make it readable to get its types",
  };
}
