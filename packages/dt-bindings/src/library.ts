import type { Diagnostic, Place } from "@ub/diagnostics";
import { decodeText, folderOf, joinPath } from "@ub/text";
import type { YAMLError } from "yaml";
import { asMapping, parseMapping, type Schema, subschemas } from "./schema";

/** A YAML file of the bindings. */
export interface BindingSource {
  /** The path from the top of the bindings, with `/` between its parts. */
  readonly path: string;
  readonly content: Uint8Array | string;
}

/** A line with more than a comment, a directive or the mark at either end of a document. */
const CONTENT = /^(?!%|(?:---|\.\.\.)[ \t]*(?:#|$))[ \t]*[^\s#]/m;

/** A folder of bindings. Parsing is slow, so a file is parsed only when it is asked for. */
export class Library {
  readonly diagnostics: Diagnostic[] = [];
  readonly texts: Map<string, string> = new Map();
  readonly #parsed = new Map<string, Schema | undefined>();
  readonly #warned = new Set<string>();

  constructor(sources: Iterable<BindingSource>) {
    for (const { path, content } of sources) {
      const text = decodeText(content);
      if (CONTENT.test(text)) this.texts.set(path, text);
      else this.#leaveOut({ file: path }, "it is empty");
    }
  }

  /** A fault in a schema that several bindings share is told once. */
  warn(warning: Omit<Diagnostic, "severity">): void {
    const key = JSON.stringify(warning);
    if (!this.#warned.has(key)) this.diagnostics.push({ ...warning, severity: "warning" });
    this.#warned.add(key);
  }

  /** The first line that has some text, from where a key is first written. */
  findLine(file: string, key: string, text: string): number | undefined {
    const whole = this.texts.get(file)!;
    const at = whole.indexOf(text, whole.indexOf(`${key}:`) + key.length);
    return at === -1 ? undefined : whole.slice(0, at).split("\n").length;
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
    const text = this.texts.get(file);
    if (text === undefined) return undefined;
    try {
      const keys = parseMapping(text);
      if (!keys?.size) this.#leaveOut({ file }, "it has no keys, such as properties");
      return keys && { file, keys };
    } catch (error) {
      const { message, linePos } = error as YAMLError;
      const cause = message.replace(/(?: at line \d+, column \d+:)?(?:\n.*)?$/s, "");
      const place = { file, ...(linePos && { line: linePos[0].line, column: linePos[0].col }) };
      this.#leaveOut(place, `it is not valid YAML (${cause})`);
      return undefined;
    }
  }

  #leaveOut(place: Place, cause: string): void {
    const message = `this binding is left out, as ${cause}`;
    this.warn({ code: "bad-binding", place, message, fix: "correct it to get its types" });
  }
}

/** A reference is relative to its file, or else starts at `/schemas/`, the top of the bindings. */
function resolvePath(from: string, path: string): string {
  return /^(?:https?:\/\/[^/]+)?\/schemas\/(.*)/.exec(path)?.[1] ?? joinPath(folderOf(from), path);
}
