import { checkOptions, choiceArgument } from "@ub/text";
import type { FormatHints } from "./detect";
import { BYTE_ORDERS, LAYOUT_NAMES } from "./format";

/** Checks the options that name a format. */
export function formatOptions(options: FormatHints): FormatHints {
  checkOptions(options);
  const { layout, byteOrder } = options;
  return {
    layout: layout == null ? undefined : choiceArgument("options.layout", layout, LAYOUT_NAMES),
    byteOrder:
      byteOrder == null ? undefined : choiceArgument("options.byteOrder", byteOrder, BYTE_ORDERS),
  };
}
