// Reads back the reports that api.test.ts writes.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { filesBelow } from "../scripts/workspace.mjs";

const DECLARATION = /^(interface|type|function|const|class) (\w+)/gm;

const reportsIn = (folder) =>
  filesBelow(folder, /\.md$/).map((file) => [basename(file, ".md"), readFileSync(file, "utf8")]);

/** Each library entry in a folder of reports: `{specifier, code, exports: [{kind, name}]}`. */
export function entriesIn(folder) {
  return reportsIn(folder)
    .flatMap(([, text]) => [...text.matchAll(/^# (@\S+)\n\n```ts\n(.*?)^```/gms)])
    .map(([, specifier, code]) => entryOf(specifier, code));
}

export function entryOf(specifier, code) {
  const exports = [...code.matchAll(DECLARATION)].map(([, kind, name]) => ({ kind, name }));
  return { specifier, code, exports };
}

export const isValue = ({ kind }) => kind !== "interface" && kind !== "type";

/**
 * Source files that type-check only if today's entries can stand in for these: each value fits its
 * old declaration, what was built for an old type fits the new one, and no field is gone.
 */
export function compatibilityFiles(entries, folder) {
  const stem = (specifier) => specifier.replace(/\W+/g, "-");
  const files = {};
  for (const { specifier, code, exports } of entries) {
    // A report does not say where a name from another entry comes from.
    const homes = new Map(
      [...entries]
        .sort((a, b) => specifier.startsWith(a.specifier) - specifier.startsWith(b.specifier))
        .flatMap((other) => other.exports.map(({ name }) => [name, other.specifier])),
    );
    for (const { name } of exports) homes.delete(name);
    const checks = exports.flatMap(({ kind, name }) => {
      if (isValue({ kind })) return [`now.${name} satisfies typeof ${name};`];
      const type = code.includes(`${kind} ${name}<`) ? `${name}<unknown>` : name;
      return [
        `(old: ${type}): now.${type} => old;`,
        `(field: keyof ${type}): keyof now.${type} => field;`,
      ];
    });
    files[join(folder, `${stem(specifier)}.ts`)] = [
      `import * as now from "${specifier}";`,
      ...[...homes].map(([name, home]) => `import type { ${name} } from "./${stem(home)}";`),
      "declare namespace z { type ZodMiniType<T> = { parse(value: unknown): T } }",
      code.replace(DECLARATION, "export declare $&"),
      ...checks,
    ].join("\n");
  }
  return files;
}

/** Each subcommand in a folder of reports: `{program, command, operands, flags}`. */
export function commandsIn(folder) {
  return reportsIn(folder).flatMap(([program, text]) => {
    const rows = [...text.matchAll(/^\| `(.*?)` \| (.*) \|$/gm)].map(([, first, rest]) => [
      first.replaceAll("\\|", "|"),
      ...rest.split(" | "),
    ]);
    const usages = rows.filter(([first]) => first.startsWith(`${program} `));
    return usages.map(([usage]) => {
      const [, command, ...operands] = usage.split(" ");
      const flags = rows
        .filter(([, , users]) => users === "every one" || users?.split(", ").includes(command))
        .map(([spelling, meaning]) => flagOf(spelling, meaning));
      return { program, command, operands, flags };
    });
  });
}

/** A row of help, such as `-f, --format a|b` and `The form (default: a)`. */
export function flagOf(spelling, meaning) {
  const [, short, long, value] = /^(?:(-.), )?(--\S+) ?(.+)?/.exec(spelling);
  const listed = value && /\((\w+(?:, \w+)+)[;)]/.exec(meaning)?.[1].split(", ");
  const choices = /^[a-z0-9]+(\|[a-z0-9]+)+$/.test(value) ? value.split("|") : listed;
  return {
    short,
    long,
    values: value && (choices ?? ["1"]),
    required: /[(;] ?required[;)]/.test(meaning),
    repeatable: /[(;] ?repeatable[;)]/.test(meaning),
    defaultChoice: choices && /default: (\w+)/.exec(meaning)?.[1],
  };
}
