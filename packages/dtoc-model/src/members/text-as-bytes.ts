import { pathOf, placeOf } from "@ub/fdt";
import type { Context } from "../context";
import type { Column, Use } from "./column";
import { isText, looksLikeStrings } from "./guess";

/**
 * An empty string makes a list such as `gpio-line-names` look like bytes, and the same list in the
 * driver's other nodes then becomes bytes too. U-Boot's dtoc keeps one byte of each of their
 * strings. Boards are built that way, so the firmware stays the same only if we do it too; unlike
 * it, we say what is lost. Any other column is returned as it is.
 */
export function shortenTextAmongBytes(context: Context, column: Column): Column {
  const { property, uses } = column;
  const isStrings = ({ value }: Use) => looksLikeStrings(value);
  const asBytes = uses.find((use) => use.value.length % 4 !== 0 && !isStrings(use));
  const asStrings = asBytes && uses.find(isStrings);
  if (!asStrings || !uses.every(({ value }) => isText(value))) return column;

  context.diagnostics.push({
    code: "strings-cut-short",
    severity: "warning",
    place: placeOf(asStrings.device.node, property),
    message: `an empty string in ${pathOf(asBytes.device.node)} makes the member bytes, so only the first letter of each string here is kept, as by U-Boot's dtoc`,
    fix: "if the driver reads it, set its type to string with --types; if not, list it in CONFIG_OF_SPL_REMOVE_PROPS",
  });
  const initials = (value: Uint8Array) => value.filter((_, at) => at === 0 || value[at - 1] === 0);
  return {
    property,
    uses: uses.map((use) => (isStrings(use) ? { ...use, value: initials(use.value) } : use)),
  };
}
