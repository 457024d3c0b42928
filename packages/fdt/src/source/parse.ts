import type { Region } from "../tree/types";
import { createDraftNode } from "./draft";
import type { Draft } from "./draft-tree";
import { parseInteger } from "./expression";
import { LabelIndex } from "./labels";
import { parseLabels } from "./names";
import type { Scanner } from "./scanner";
import { TopLevelParser } from "./top-level-parser";

/** Reads a whole source: its header, its reservations, then blocks and directives in any order. */
export function parseSource(scanner: Scanner): Draft {
  const isOverlay = parseHeaders(scanner);
  const reservations = parseReservations(scanner);
  const root = createDraftNode(undefined, "", scanner.place());
  const draft = { root, labels: new LabelIndex(root, scanner.problems), reservations, isOverlay };
  new TopLevelParser(scanner, draft).parse();
  return draft;
}

/** Each included file may repeat the header. Returns whether it declares an overlay. */
function parseHeaders(scanner: Scanner): boolean {
  const start = scanner.place();
  let isOverlay: boolean | undefined;
  for (let place = start; scanner.accept("/dts-v1/"); place = scanner.place()) {
    scanner.expect(";");
    const isPlugin = scanner.accept("/plugin/");
    if (isPlugin) scanner.expect(";");
    isOverlay ??= isPlugin;
    if (isPlugin !== isOverlay) {
      const fix = "follow every /dts-v1/; with /plugin/; or none of them";
      scanner.syntaxError("this header differs from the first", fix, place);
    }
  }
  if (isOverlay !== undefined) return isOverlay;
  const { lineText: _, column: __, ...place } = start;
  return scanner.problems.stop({
    code: "not-a-devicetree",
    place,
    message: "this is not a whole devicetree source, which starts with '/dts-v1/;'",
    fix: "give a .dts or .dtb file, or add that line",
  });
}

function parseReservations(scanner: Scanner): Region[] {
  const regions: Region[] = [];
  for (;;) {
    const labels = parseLabels(scanner);
    if (!scanner.accept("/memreserve/")) {
      return labels.length === 0 ? regions : scanner.unexpected("/memreserve/ after this label");
    }
    scanner.placeItem();
    const address = parseInteger(scanner, "an address");
    const size = parseInteger(scanner, "a size");
    scanner.expect(";");
    regions.push({ address, size });
  }
}
