import type { BootPhase } from "../types";
import { listBuiltFiles, listLiterals, withIncludes } from "./built-source";
import type { Image } from "./image";
import type { Embedded } from "./tree-parts";

/** Whether some code may ask for a name: that of a property or a node, or a compatible string. */
export type Mentions = (name: string) => boolean;

/** What the source of a phase mentions, and what of that is left in its image. */
export interface PhaseMentions {
  readonly inSource: Mentions;
  /** The same as `inSource` if there is no image. */
  readonly inImage: Mentions;
}

const CONVERSION = /%[-#\d.*lz]*[sduixX]/;
/** With fewer letters than this of its own, a format would fit almost any name. */
const MIN_LETTERS = 3;

/** Code can only look a name up if it has the string, or the pieces to make it from. */
export function findMentions(phase: BootPhase, program?: readonly Uint8Array[]): PhaseMentions {
  const built = listBuiltFiles(phase);
  const texts = [...withIncludes(phase, built)].map((file) => phase.source.read(file) ?? "");
  const inSource = matcherOf(texts.flatMap(listLiterals), false);
  if (!program) return { inSource, inImage: inSource };

  const decoder = new TextDecoder("latin1");
  const strings = program.flatMap((bytes) => decoder.decode(bytes).match(/[ -~]+(?=\0)/g) ?? []);
  // The compiler may fill a local array from its instructions, and keep no string.
  const arrays = built.flatMap((file) => phase.codeOf(file)?.code.match(/\]\s*=\s*".*"/g) ?? []);
  return { inSource, inImage: matcherOf([...strings, ...arrays.flatMap(listLiterals)], true) };
}

/** The bytes of an image's sections, without a devicetree that is linked into one. */
export function bytesOfProgram({ sections }: Image, embedded: Embedded | undefined): Uint8Array[] {
  return sections.flatMap(({ section, bytes }) =>
    embedded?.section === section
      ? [bytes.subarray(0, embedded.start), bytes.subarray(embedded.end)]
      : [bytes],
  );
}

/** In an image, a string that is the end of another has no bytes of its own. */
function matcherOf(strings: readonly string[], sharesEnds: boolean): Mentions {
  const unique = [...new Set(strings)];
  const all = `\0${unique.join("\0")}\0`;
  const has = (text: string) => all.includes(sharesEnds ? `${text}\0` : `\0${text}\0`);
  const patterns = unique.flatMap((text) => {
    if (/[^\w,.+#%*@/-]/.test(text)) return [];
    // A string such as "-supply" or "pinctrl-" is joined to another, or compared with a part.
    const pieces = text.replace(/^-/, "%s-").replace(/[-,]$/, "$&%s").split(CONVERSION);
    if (pieces.length === 1 || pieces.length > 4) return [];
    const escaped = pieces.map((piece) => piece.replace(/[^\w]/g, "\\$&"));
    const isTelling = (pieces.join("").match(/[a-z]/gi)?.length ?? 0) >= MIN_LETTERS;
    if (!isTelling && pieces.join("") === "") return [];
    return { form: new RegExp(`^${escaped.join("(.+)")}$`), isTelling };
  });
  return (name) =>
    has(name) ||
    patterns.some(({ form, isTelling }) => {
      const filled = form.exec(name)?.slice(1);
      return filled && (isTelling || filled.every((piece) => /^\d+$/.test(piece) || has(piece)));
    });
}
