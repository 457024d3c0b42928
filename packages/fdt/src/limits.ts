import { fail, type Place } from "@ub/diagnostics";
import { formatCount } from "@ub/text";

/** The size of a blob, and of all the values in a tree compiled from source. */
export const MAX_BYTES: number = 512 << 20;

/** Nodes, properties and memory reservations, and in source labels and references, taken together. */
export const MAX_ITEMS = 1_000_000;

/** Levels of nodes below the root, and of operators in an expression. */
export const MAX_DEPTH = 256;

/** Bytes in the name of a node or property. */
export const MAX_NAME_LENGTH = 1024;

/** Labels on one node. */
export const MAX_LABELS = 1000;

/** Characters in a source file: about the longest string that JavaScript has. */
export const MAX_SOURCE_LENGTH: number = 500 << 20;

/** Characters that `/include/` brings in, or that the C preprocessor gives. */
export const MAX_EXPANDED_LENGTH: number = 64 << 20;

/** Uses of `/include/` in one source, and how deep they may nest. */
export const MAX_INCLUDES = 10_000;
export const MAX_INCLUDE_DEPTH = 100;

export function tooManyBytes(place: Place): never {
  fail({
    code: "tree-too-large",
    place,
    message: `the tree is larger than the limit of ${MAX_BYTES >> 20} MiB`,
    fix: "keep large data outside the tree",
  });
}

export function tooManyItems(place: Place): never {
  fail({
    code: "tree-too-large",
    place,
    message: `the tree has more than ${formatCount(MAX_ITEMS)} nodes, properties and other items`,
    fix: "split the tree",
  });
}

export function tooManyLabels(place: Place): never {
  fail({
    code: "tree-too-large",
    place,
    message: `a node has more than ${formatCount(MAX_LABELS)} labels`,
    fix: "remove those that nothing uses",
  });
}

export function tooDeep(place: Place): never {
  fail({
    code: "tree-too-deep",
    place,
    message: `nodes are nested more than ${MAX_DEPTH} deep`,
    fix: "flatten the tree",
  });
}

export function tooMuchSource(place: Place): never {
  fail({
    code: "source-too-large",
    place,
    message: `the source is larger than the limit of ${MAX_SOURCE_LENGTH >> 20} MiB`,
    fix: "use /incbin/ for data",
  });
}

export function tooMuchExpansion(place: Place): never {
  fail({
    code: "source-too-large",
    place,
    message: `includes and macros pass the limit of ${MAX_EXPANDED_LENGTH >> 20} MiB or ${formatCount(MAX_INCLUDES)} includes`,
    fix: "look for files or macros that are repeated over and over, and use /incbin/ for data",
  });
}
