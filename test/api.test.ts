// The files in api/ are the promise to users. After a change that is meant, run `pnpm api`.
import { join } from "node:path";
import { runOk } from "@ub/testing";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { commands, entriesOf, libraries, root } from "../scripts/workspace.mjs";

const typesOf = (library, entry) => join(library.folder, "dist", `${entry.stem}.d.ts`);
const program = ts.createProgram(
  libraries.flatMap((library) => entriesOf(library).map((entry) => typesOf(library, entry))),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const original = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

function exportsOf(library, entry) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(typesOf(library, entry)));
  return checker
    .getExportsOfModule(module)
    .map(original)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

function declarationsOf(symbol) {
  return symbol.declarations.map((node) =>
    ts.isVariableDeclaration(node) ? node.parent.parent : node,
  );
}

/** The library's own top-level names that a declaration mentions. */
function namesUsedBy(node, library) {
  const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
  const declaration =
    symbol && original(symbol).declarations && declarationsOf(original(symbol))[0];
  const own = declaration?.parent?.fileName?.startsWith(join(library.folder, "dist"));
  return own
    ? [original(symbol)]
    : node.getChildren().flatMap((child) => namesUsedBy(child, library));
}

describe.each(libraries)("$name", (library) => {
  const entries = entriesOf(library).map((entry) => ({
    ...entry,
    symbols: exportsOf(library, entry),
  }));
  const exported = entries.flatMap(({ symbols }) => symbols);

  test("exports what its report says", async () => {
    const print = (node) =>
      printer
        .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
        .replace(/^declare /, "");
    const sections = entries.map(({ specifier, symbols }) => {
      const code = symbols.flatMap(declarationsOf).map(print).join("\n");
      return `# ${specifier}\n\n\`\`\`ts\n${code}\n\`\`\`\n`;
    });
    await expect(sections.join("\n")).toMatchFileSnapshot(join(root, "api", `${library.name}.md`));
  });

  test("documents every export", () => {
    const bare = exported.filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
    expect(bare.map(({ name }) => name)).toEqual([]);
  });

  test("exports every type that its exports mention", () => {
    const used = exported.flatMap(declarationsOf).flatMap((node) => namesUsedBy(node, library));
    expect([...new Set(used)].filter((s) => !exported.includes(s)).map(({ name }) => name)).toEqual(
      [],
    );
  });
});

const columnsOf = (line) => line.trim().split(/ {2,}/);

/** The rows under a title of a help text, each as its two columns. */
function helpRows(help, title) {
  const [, body] = help.split(`\n${title}:\n`);
  return body.split("\n\n")[0].split("\n").map(columnsOf);
}

/** More than this under one title, and it is time for another of the `groups` in main.ts. */
const MOST_FLAGS_IN_A_GROUP = 12;

/** The rows of all the groups of flags. */
function flagRows(help) {
  const groups = help.split("\n\n").map((part) => part.match(/^ {2}(-., | {4})--.*/gm) ?? []);
  expect(groups.filter((rows) => rows.length > MOST_FLAGS_IN_A_GROUP)).toEqual([]);
  return groups.flat().map(columnsOf);
}

const tableRow = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
const table = (head, rows) => [head, head.map(() => "---"), ...rows].map(tableRow).join("\n");

test.each(Object.entries(commands))("%s has the flags that its report says", async (name, path) => {
  const list = helpRows(runOk(path, ["--help"]).stdout, "Commands");
  const usages = [];
  const users = new Map();
  for (const [command, summary] of list) {
    const help = runOk(path, [command, "--help"]).stdout;
    usages.push([`\`${/^Usage: (.*) \[FLAG/m.exec(help)[1]}\``, summary]);
    for (const row of flagRows(help).map((cells) => cells.join("\t"))) {
      users.set(row, [...(users.get(row) ?? []), command]);
    }
  }
  const flags = [...users].map(([row, some]) => {
    const [flag, meaning] = row.split("\t");
    return [`\`${flag}\``, meaning, some.length === list.length ? "every one" : some.join(", ")];
  });
  const parts = [
    `# ${name}`,
    table(["Command", "Job"], usages),
    table(["Flag", "Meaning", "Commands"], flags),
  ];
  await expect(`${parts.join("\n\n")}\n`).toMatchFileSnapshot(join(root, "api", `${name}.md`));
});
