import { type FlagValues, type Reporter, UsageError } from "@ub/cli";
import { type Padding, padBlob, type Tree, writeBlob } from "@ub/fdt";

/** dtc's flags for free space. */
export const paddingFlags = {
  pad: { short: "p", value: "BYTES", help: "Add this much free space" },
  space: { short: "S", value: "BYTES", help: "Add free space up to this size" },
  align: { short: "a", value: "BYTES", help: "Round the size up to this power of two" },
} as const;

/** The padding that the flags ask for, if they ask for any. */
export function readPadding(flags: FlagValues<typeof paddingFlags>): Padding | undefined {
  const [pad, minSize, align] = (["pad", "space", "align"] as const).map((name) => {
    const text = flags[name];
    return text === undefined ? undefined : parseNumber(`--${name}`, text);
  });
  if (align && (align & (align - 1) || align > 1 << 29)) {
    throw new UsageError(`--align is a power of two, such as 8 or 0x1000, not ${flags.align}`);
  }
  return (pad ?? minSize ?? align) === undefined ? undefined : { pad, minSize, align };
}

export function parseNumber(what: string, text: string): number {
  if (/^(0|[1-9]\d*|0x[\da-f]+)$/i.test(text) && Number(text) <= 0xffffffff) return Number(text);
  throw new UsageError(`${what} is a 32-bit number, such as 0 or 0xf00, not '${text}'`);
}

/** Writes a blob with its padding, and warns if the tree has outgrown the size that is wanted. */
export function writePadded(
  tree: Tree,
  padding: Padding | undefined,
  reporter: Reporter,
): Uint8Array {
  const blob = writeBlob(tree);
  if (!padding) return blob;
  const { minSize = 0, align } = padding;
  // A size that was only rounded up had no free space to speak of.
  if (minSize > 0 && blob.length > minSize && (align === undefined || align > 64)) {
    reporter.report([
      {
        code: "padding-used-up",
        severity: "warning",
        message: `the tree takes ${blob.length} bytes, and has outgrown the size of ${minSize}`,
        fix: "check that it fits where it goes, and give it free space with --pad or --space",
      },
    ]);
  }
  return padBlob(blob, padding);
}
