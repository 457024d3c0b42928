import type { Diagnostic } from "@ub/diagnostics";
import { decodeText } from "@ub/text";
import type { YAMLError } from "yaml";
import { asMapping, parseMapping, type Schema, subschemas } from "./schema";

/** A YAML file of the bindings. */
export interface BindingSource {
  /** The path from the top of the bindings, with `/` between its parts. */
  readonly path: string;
  readonly content: Uint8Array | string;
}

/** A folder of bindings. Parsing is slow, so a file is parsed only when it is asked for. */
export class Library {
  readonly diagnostics: Diagnostic[] = [];
  readonly texts: Map<string, string> = new Map();
  readonly #parsed = new Map<string, Schema | undefined>();

  constructor(sources: Iterable<BindingSource>) {
    for (const { path, content } of sources) this.texts.set(path, decodeText(content));
  }

  open(file: string): Schema | undefined {
    if (!this.#parsed.has(file)) this.#parsed.set(file, this.#parse(file));
    return this.#parsed.get(file);
  }

  /** A schema and all that may apply with it: what it refers to, combines, or has in a branch. */
  expand(first: Schema): Schema[] {
    const schemas = [first];
    const seen = new Set([first.keys]);
    for (const schema of schemas) {
      const parts = subschemas(schema, "allOf", "oneOf", "anyOf", "then", "else");
      for (const next of [this.#follow(schema), ...parts]) {
        if (!next || seen.has(next.keys)) continue;
        seen.add(next.keys);
        schemas.push(next);
      }
    }
    return schemas;
  }

  /** dt-schema's own schemas are not shipped with the bindings, so a missing target is no fault. */
  #follow({ file, keys }: Schema): Schema | undefined {
    const reference = keys.get("$ref");
    if (typeof reference !== "string") return undefined;
    const [path = "", pointer = ""] = reference.split("#");
    const target = this.open(path === "" ? file : resolvePath(file, path));
    let found = target?.keys;
    for (const key of pointer.split("/")) if (key !== "") found = asMapping(found?.get(key));
    return target && found && { file: target.file, keys: found };
  }

  #parse(file: string): Schema | undefined {
    try {
      const keys = parseMapping(this.texts.get(file) ?? "");
      return keys && { file, keys };
    } catch (error) {
      const { message, linePos } = error as YAMLError;
      const cause = message.replace(/(?: at line \d+, column \d+:)?(?:\n.*)?$/s, "");
      this.diagnostics.push({
        code: "bad-binding",
        severity: "warning",
        place: { file, ...(linePos && { line: linePos[0].line, column: linePos[0].col }) },
        message: `this binding is left out, as it is not valid YAML (${cause})`,
        fix: "correct it to get its types",
      });
      return undefined;
    }
  }
}

/** A reference is relative to its file, or else starts at `/schemas/`, the top of the bindings. */
function resolvePath(from: string, path: string): string {
  const fromTop = /^(?:https?:\/\/[^/]+)?\/schemas\/(.*)/.exec(path)?.[1];
  if (fromTop !== undefined) return fromTop;
  const parts = from.split("/").slice(0, -1);
  for (const part of path.split("/")) {
    if (part === "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}
