import type { Place } from "@ub/diagnostics";
import {
  MAX_EXPANDED_LENGTH,
  MAX_INCLUDE_DEPTH,
  MAX_INCLUDES,
  MAX_ITEMS,
  tooManyItems,
  tooMuchExpansion,
} from "../limits";
import { DIRECTIVE } from "./directives";
import { type FileAccess, type FoundFile, findFile } from "./files";
import { Input } from "./input";
import type { Problems } from "./problems";
import { decodeSource, unescapeName } from "./text";

const SPACE = /[ \t\n\v\f\r]+/y;
const LINE_COMMENT = /\/\/[^\n]*/y;
const LINE_MARKER = /(?<![^\n])#(?:line)?[ \t]+(\d+)[ \t]+"((?:[^"\\\n]|\\.){0,8192})"[ \t\d]*/y;
const INCLUDE = /\/include\/\s*"([^"\n]*)"/y;
const NEXT_WORD = /\/[a-z0-9-]+\/|[\w#@-]{1,40}|./suy;

/**
 * Gives the parser the text of a source, less what may stand between any two tokens: spaces,
 * comments, line markers and `/include/`. What a token is depends on where it stands (`12` is a
 * name, a number or a byte), so the parser says which pattern to match.
 */
export class Scanner {
  private input: Input;
  /** The files that are waiting for an `/include/` to end. */
  private readonly includers: Input[] = [];
  private includes = 0;
  private items = 0;
  private includedLength = 0;

  constructor(
    text: string,
    file: string | undefined,
    private readonly access: FileAccess,
    readonly problems: Problems,
  ) {
    this.input = new Input(text, file);
  }

  /** The first character of the next token, or `undefined` at the end. */
  peek(): string | undefined {
    for (;;) {
      const { input } = this;
      const next = input.text[input.at];
      if (next === undefined) {
        if (this.includers.length === 0) return undefined;
        this.input = this.includers.pop()!;
      } else if (next === " ") {
        input.at++;
      } else if (next === "/") {
        if (!this.skipComment() && !this.enterInclude()) return next;
      } else if (next === "#") {
        if (!this.obeyLineMarker()) return next;
      } else if (next > " " || !this.skip(SPACE)) {
        return next;
      }
    }
  }

  /** Where the next token starts. */
  place(): Place {
    this.peek();
    return this.input.place();
  }

  /** As `place`, for a token that takes up memory in the tree, and so counts towards the limit. */
  placeItem(): Place {
    const place = this.place();
    if (++this.items > MAX_ITEMS) tooManyItems(place);
    return place;
  }

  /** Takes the next token if it is this text. */
  accept(token: string): boolean {
    if (this.peek() !== token[0]) return false;
    const { input } = this;
    if (token.length > 1 && !input.text.startsWith(token, input.at)) return false;
    input.at += token.length;
    return true;
  }

  expect(token: string, fix?: string): void {
    if (!this.accept(token)) this.unexpected(`'${token}'`, fix);
  }

  /** Takes the next token if it matches a sticky pattern. */
  match(pattern: RegExp): string | undefined {
    this.peek();
    const { text, at } = this.input;
    return this.skip(pattern) ? text.slice(at, this.input.at) : undefined;
  }

  /** Whether the next token matches a sticky pattern. It is not taken. */
  sees(pattern: RegExp): boolean {
    this.peek();
    pattern.lastIndex = this.input.at;
    return pattern.test(this.input.text);
  }

  /** Takes a string or character that starts with `quote`, and returns what is between the quotes. */
  quoted(quote: string): string {
    if (this.peek() !== quote) this.unexpected("a string");
    const { input } = this;
    for (let at = input.at + 1; at < input.text.length; at++) {
      if (input.text[at] === quote) {
        const content = input.text.slice(input.at + 1, at);
        input.at = at + 1;
        return content;
      }
      if (input.text[at] === "\\" && input.text[++at] === "\n") break;
    }
    return this.syntaxError("this quote is never closed", `add the closing ${quote}`);
  }

  /** Runs a parser, and gives the text that it took as well as its result. */
  withText<T>(parse: (scanner: Scanner) => T): { value: T; text: string } {
    this.peek();
    const { input } = this;
    const start = input.at;
    return { value: parse(this), text: input.text.slice(start, input.at) };
  }

  /** Reads the file that a directive at `place` names. */
  readFile(name: string, place: Place): FoundFile {
    return findFile(name, { input: this.input, place }, this.access, this.problems);
  }

  unexpected(wanted: string, fix = "correct the source here, or just before"): never {
    const place = this.place();
    const found = describeWord(this.match(NEXT_WORD));
    return this.syntaxError(`expected ${wanted}, found ${found}`, fix, place);
  }

  syntaxError(message: string, fix: string, place: Place = this.input.place()): never {
    return this.problems.stop({ code: "syntax-error", place, message, fix });
  }

  private skip(pattern: RegExp): boolean {
    const { input } = this;
    pattern.lastIndex = input.at;
    if (!pattern.test(input.text)) return false;
    input.at = pattern.lastIndex;
    return true;
  }

  private look(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.input.at;
    return pattern.exec(this.input.text);
  }

  private skipComment(): boolean {
    const { input } = this;
    if (input.text[input.at + 1] !== "*") return this.skip(LINE_COMMENT);
    const end = input.text.indexOf("*/", input.at + 2);
    if (end < 0) this.syntaxError("this comment is never closed", "add the closing */");
    input.at = end + 2;
    return true;
  }

  private obeyLineMarker(): boolean {
    const marker = this.look(LINE_MARKER);
    if (marker) {
      this.input.at += marker[0].length;
      this.input.renumber(unescapeName(marker[2]!), Number(marker[1]));
    } else if (this.look(DIRECTIVE)) {
      this.problems.stop({
        code: "needs-preprocessor",
        place: this.input.place(),
        message: "this line is for the C preprocessor, which has not run on this file",
        fix:
          this.includers.length > 0
            ? "bring the file in with #include in place of /include/"
            : "start the line with the directive, and run the preprocessor first",
      });
    }
    return marker !== null;
  }

  private enterInclude(): boolean {
    const directive = this.look(INCLUDE);
    if (!directive) return false;
    const place = this.input.place();
    const { path, content } = this.readFile(directive[1]!, place);
    this.input.at += directive[0].length;
    this.includers.push(this.input);
    this.refuseCycle(path, place);
    this.countInclude(content.length, place);
    this.input = new Input(decodeSource(content), path);
    return true;
  }

  private refuseCycle(path: string, place: Place): void {
    const paths = this.includers.map((input) => input.path);
    const first = paths.indexOf(path);
    // A cycle through `..` or a link spells the path anew each time, and shows only in its depth.
    if (first < 0 && paths.length <= MAX_INCLUDE_DEPTH) return;
    this.problems.stop({
      code: "include-cycle",
      place,
      message:
        first < 0
          ? `includes are nested more than ${MAX_INCLUDE_DEPTH} deep`
          : `a file includes itself: ${[...paths.slice(first), path].join(" -> ")}`,
      fix: "remove the include that leads back",
    });
  }

  private countInclude(length: number, place: Place): void {
    this.includedLength += length;
    if (this.includedLength > MAX_EXPANDED_LENGTH || ++this.includes > MAX_INCLUDES) {
      tooMuchExpansion(place);
    }
  }
}

function describeWord(word: string | undefined): string {
  if (word === undefined) return "the end of the file";
  // A pasted no-break space or curly quote looks just like the right character.
  const point = word.codePointAt(0)!;
  if (point >= 0x20 && point < 0x7f) return `'${word}'`;
  return `the character U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
}
