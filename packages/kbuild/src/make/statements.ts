import { joinWrappedLines } from "@ub/text";
import { splitOutsideReferences, UNKNOWN } from "./expand";

/** A line of a Makefile that can bear on what is built. */
export type Statement = { readonly line: number } & (
  | { readonly kind: "if" | "else-if"; readonly condition: string }
  | { readonly kind: "else" | "endif" }
  | { readonly kind: "include"; readonly paths: string }
  | Assignment
);

export interface Assignment {
  readonly kind: "assignment";
  readonly name: string;
  readonly operator: "=" | "+=" | "?=";
  readonly value: string;
}

/** The commonest line by far, which needs none of the care below. */
const PLAIN_LIST = /^(obj-[\w$()]+)[ \t]*\+=([^#]*)$/;

/** Reads a Makefile, passing over its rules, their recipes and its `define` blocks. */
export function* parseStatements(makefile: string): Generator<Statement> {
  let inRule = false;
  let inDefine = false;
  for (const [i, whole] of joinWrappedLines(makefile, " ").split("\n").entries()) {
    const listed = inDefine ? null : PLAIN_LIST.exec(whole);
    if (listed) {
      inRule = false;
      yield {
        kind: "assignment",
        name: listed[1]!,
        operator: "+=",
        value: listed[2]!.trim(),
        line: i + 1,
      };
      continue;
    }
    const text = whole
      .replace(/(?<!\\)#.*/, "")
      .trim()
      .replace(/^(?:export|override)\s+/, "");
    if (inDefine || /^define\s/.test(text)) inDefine = text !== "endef";
    else if (text !== "" && !(inRule && whole.startsWith("\t"))) {
      const conditional = parseConditional(text, i + 1);
      const statement = conditional ?? parseOther(text, i + 1);
      if (statement) yield statement;
      // Conditionals may stand between the lines of a recipe.
      if (!conditional) inRule = !statement && splitOutsideReferences(text, ":").length > 1;
    }
  }
}

function parseConditional(text: string, line: number): Statement | undefined {
  if (text === "else" || text === "endif") return { kind: text, line };
  const [, otherwise, condition] = /^(else\s+)?(ifn?(?:def|eq)\b.*)/.exec(text) ?? [];
  return condition ? { kind: otherwise ? "else-if" : "if", condition, line } : undefined;
}

function parseOther(text: string, line: number): Statement | undefined {
  const paths = /^[-s]?include\s+(.*)/.exec(text)?.[1];
  if (paths) return { kind: "include", paths, line };
  // What `$(eval)` adds to the list is not worked out.
  if (/\$\(eval\s+obj-/.test(text))
    return { kind: "assignment", name: "obj-y", operator: "+=", value: UNKNOWN, line };
  const left = splitOutsideReferences(text, "=")[0]!;
  const name = left.replace(/(?:::?|[+?])$/, "").trim();
  if (left === text || splitOutsideReferences(name, ":").length > 1) return undefined;
  const operator = left.endsWith("+") ? "+=" : left.endsWith("?") ? "?=" : "=";
  return { kind: "assignment", name, operator, value: text.slice(left.length + 1).trim(), line };
}
