import { MAX_NAME_LENGTH } from "../limits";
import { type Label, NONE, type Reference } from "./draft";
import type { Scanner } from "./scanner";

const LABEL = /[A-Za-z_]\w{0,1023}:/y;
const NAME = /\\?[\w,.+*#?@-]+/y;
const NODE_NAME = /^(?=.)[\w,.+-]*(?:@[\w,.+-]*)?$/;
const PROPERTY_NAME = /^[\w,.+*#?-]+$/;
const REFERENCE = /&(?:[A-Za-z_]\w*|\{[\w,.+*#?@/-]+\})/y;

/** Reads any number of `label:`. */
export function parseLabels(scanner: Scanner): readonly Label[] {
  if (!scanner.sees(LABEL)) return NONE;
  const labels: Label[] = [];
  while (scanner.sees(LABEL)) {
    const place = scanner.placeItem();
    labels.push({ name: scanner.match(LABEL)!.slice(0, -1), place, deleted: false });
  }
  return labels;
}

/** Reads the name of a node or property. A backslash before it keeps the preprocessor off a `#`. */
export function parseName(scanner: Scanner, wanted: string): string {
  const name = scanner.match(NAME) ?? scanner.unexpected(wanted);
  if (name.length > MAX_NAME_LENGTH) {
    scanner.syntaxError(`a name is longer than ${MAX_NAME_LENGTH} characters`, "shorten it");
  }
  return name[0] === "\\" ? name.slice(1) : name;
}

export function parseReference(scanner: Scanner): Reference {
  const place = scanner.placeItem();
  const text =
    scanner.match(REFERENCE) ?? scanner.unexpected("a reference", "write &label or &{/path}");
  return { target: text[1] === "{" ? text.slice(2, -1) : text.slice(1), place };
}

/** Whether the language allows a node this name. */
export function isNodeName(name: string): boolean {
  return NODE_NAME.test(name);
}

/** Whether the language allows a property this name. */
export function isPropertyName(name: string): boolean {
  return PROPERTY_NAME.test(name);
}

export function isLabel(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name);
}
