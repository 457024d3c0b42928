import { compareText } from "@ub/text";
import type { Library } from "./library";
import { asList, asMapping, type Mapping, parseMapping, type Schema, subschemas } from "./schema";

/** The compatible strings that a binding accepts. */
interface Accepted {
  readonly file: string;
  /** Those that may come first in a node's list. */
  readonly leading: Set<unknown>;
  /** Those that follow a more specific one. */
  readonly fallbacks: Set<unknown>;
  readonly patterns: RegExp[];
}

/** The `compatible` entry of the top-level `properties`, as bindings are required to indent it. */
const COMPATIBLE_BLOCK =
  /^properties:.*\n(?:(?:[ #].*)?\n)*?( {2}compatible:.*(?:\n(?!(?: {2})?[^\s#-]).*)*)/m;

/** Finds the files of the bindings that describe each compatible string. */
export function findOwners(
  library: Library,
  compatibles: readonly string[],
): Map<string, string[]> {
  const names = compatibles.map((name) => name.replace(/\W/g, "\\$&"));
  const mention = new RegExp([...names, "pattern:"].join("|"));
  const candidates: Accepted[] = [];
  for (const [file, text] of library.texts) {
    const block = compatibleBlock(text);
    const mayAccept = block
      ? mention.test(block)
      : /compatible["']?:/.test(text) && mention.test(text);
    if (!mayAccept) continue;
    const keys = asMapping(readProperties(library, file, block)?.get("compatible"));
    if (keys) candidates.push(acceptedBy(library, { file, keys }));
  }
  candidates.sort((a, b) => compareText(a.file, b.file));
  return new Map(
    compatibles.map((name) => [name, choose(candidates, name).map(({ file }) => file)]),
  );
}

/** The lines that list a binding's compatible strings, if they need nothing from the other lines. */
function compatibleBlock(text: string): string | undefined {
  const block = COMPATIBLE_BLOCK.exec(text)?.[1];
  return block && !/\s\*\w|\$ref/.test(block) ? block : undefined;
}

/** Hundreds of bindings name `syscon`, so each is first parsed no further than its `compatible`. */
function readProperties(library: Library, file: string, block?: string): Mapping | undefined {
  try {
    if (block) return parseMapping(block);
  } catch {
    // Parsing the whole file reports the fault at its true line.
  }
  return asMapping(library.open(file)?.keys.get("properties"));
}

/** A binding that has the string only as a fallback is of another device, so it is a last resort. */
function choose(candidates: readonly Accepted[], compatible: string): readonly Accepted[] {
  const leading = candidates.filter(({ leading }) => leading.has(compatible));
  if (leading.length > 0) return leading;
  const following = candidates.filter(({ fallbacks }) => fallbacks.has(compatible));
  if (following.length === 1) return following;
  return candidates.filter(({ patterns }) => patterns.some((pattern) => pattern.test(compatible)));
}

function acceptedBy(library: Library, compatible: Schema): Accepted {
  const accepted: Accepted = {
    file: compatible.file,
    leading: new Set(),
    fallbacks: new Set(),
    patterns: [],
  };
  const seen = new Set<Mapping>();

  function collect(schema: Schema, into: Set<unknown>): void {
    if (seen.has(schema.keys)) return;
    seen.add(schema.keys);
    for (const part of library.expand(schema)) {
      for (const name of [part.keys.get("const"), ...asList(part.keys.get("enum"))]) into.add(name);
      accepted.patterns.push(...specificPattern(part.keys.get("pattern")));
      for (const contained of subschemas(part, "contains")) collect(contained, into);
      for (const [i, item] of subschemas(part, "items").entries()) {
        collect(item, i === 0 ? into : accepted.fallbacks);
      }
    }
  }

  collect(compatible, accepted.leading);
  return accepted;
}

/** A pattern that takes any vendor's any part only leaves room for a more specific string. */
function specificPattern(source: unknown): RegExp[] {
  try {
    const patterns = typeof source === "string" ? [new RegExp(source)] : [];
    return patterns.filter((pattern) => !pattern.test("vendor,part"));
  } catch {
    return [];
  }
}
