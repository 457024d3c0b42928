// Each record is a child of /bootstage, with a name and either a mark or an accumulated time.
import { type Diagnostic, fail, type Place } from "@ub/diagnostics";
import { compileSource, placeOf, readString, readU32, type Tree } from "@ub/fdt";
import { type AccumulatedTime, DAMAGED, MAX_RECORDS, type Records } from "./bootstage";

/** Older releases had a slot for every ID, some 200 of them, and numbered the nodes by slot. */
const LEAST_SLOTS = 100;

/** Source may use `name` only to repeat the node's name, so a record's is compiled as this. */
const SOURCE_NAME = "NAME";

/** Compiles the source of a tree that U-Boot has added its records to. */
export function compileRecords(source: string, place: Place): Tree {
  return compileSource(source.replace(/(?<=[\s{;])name(?=\s*=)/g, SOURCE_NAME), place).tree;
}

export function readBootstageNode(tree: Tree, place: Place): Records {
  const parent = tree.root.children.get("bootstage");
  if (!parent) {
    fail({
      code: "no-bootstage",
      place,
      message: "the tree has no /bootstage node",
      fix: "enable CONFIG_BOOTSTAGE_FDT, and give the tree that Linux got: /sys/firmware/fdt",
    });
  }
  if (parent.children.size > MAX_RECORDS) {
    const message = "the node has more records than the limit of 10,000";
    fail({ code: "bad-bootstage", place: placeOf(parent), message, fix: "check the file" });
  }
  // U-Boot numbers the nodes from the last record back. Tools that copy a tree may reorder them.
  const nodes = [...parent.children.values()];
  const isNumbered = nodes.every(({ name }) => /^\d+$/.test(name));
  if (isNumbered) nodes.sort((a, b) => Number(b.name) - Number(a.name));

  const marks: Records["marks"][number][] = [];
  const accumulated: AccumulatedTime[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const node of nodes) {
    const name = readString(node, "name") ?? readString(node, SOURCE_NAME);
    const [timeUs, totalUs] = [readU32(node, "mark"), readU32(node, "accum")];
    if (name !== undefined && timeUs !== undefined) marks.push({ name, timeUs });
    else if (name !== undefined && totalUs !== undefined) accumulated.push({ name, totalUs });
    else {
      diagnostics.push({
        ...DAMAGED,
        place: placeOf(node),
        message: `the record has no ${name === undefined ? "name" : "time"}, and is left out`,
        fix: "give the blob itself, and leave U-Boot room to add to it (CONFIG_SYS_FDT_PAD)",
      });
    }
  }
  const isBySlot = Number(nodes[0]?.name) > nodes.length + LEAST_SLOTS;
  // Numbers that rise with the time are not U-Boot's, and say nothing of a clock that restarted.
  const isReversed = marks.every(({ timeUs }, i) => i === 0 || timeUs <= marks[i - 1]!.timeUs);
  if (!isNumbered || isBySlot || isReversed) marks.sort((a, b) => a.timeUs - b.timeUs);
  return { marks, accumulated, diagnostics };
}
