import { lineFinder } from "@ub/text";
import { findAll } from "./c/find-all";
import { firstStatement } from "./c/initializer";
import type { LiveCode, Span } from "./c/live-code";
import { isLiteral, LITERAL } from "./c/sections";
import type { Driver, DriverAlias, Uclass } from "./driver-index";
import { parseMatchTable, type TableAt } from "./match-table";
import { type Draft, parseDriver, parseUclass, type RecordText } from "./records";

/** What one file declares to driver model. Empty lists are left out, to keep the cache small. */
export interface Declarations {
  readonly drivers?: readonly Driver[];
  readonly aliases?: readonly DriverAlias[];
  readonly uclasses?: readonly Uclass[];
}

const DECLARATION = new RegExp(
  [
    String.raw`\b(U_BOOT_DRIVER|UCLASS_DRIVER)\s*\(\s*(\w+)\s*\)\s*=\s*\{`,
    String.raw`\bDM_DRIVER_ALIAS\s*\(\s*(\w+)\s*,\s*(\w+)\s*\)`,
    String.raw`\budevice_id\s+(?:\w+\s+){0,3}(\w+)\s*\[[^\];]{0,99}\][^=;]{0,99}=\s*\{`,
    LITERAL,
  ].join("|"),
  "g",
);
const MAX_OPENINGS = 8;

/** Reads code that has no comments or directives left in it. */
export function findDeclarations(file: string, live: LiveCode, firstLine: number): Declarations {
  const { code } = live;
  const lineAt = lineFinder(code, firstLine);
  const drivers: RecordText[] = [];
  const uclasses: RecordText[] = [];
  const aliases: DriverAlias[] = [];
  const tables = new Map<string, TableAt[]>();
  const matches = findAll(DECLARATION, code).filter((match) => !isLiteral(match[0]));
  for (let i = 0; i < matches.length; i++) {
    const { 1: macro, 2: name, 3: driver, 4: alias, 5: table, index } = matches[i]!;
    const line = lineAt(index);
    if (driver && alias) {
      aliases.push({ alias, driver, file, line });
    } else if (table) {
      const { body, start } = bodyOf(code, matches, i);
      const entries = parseMatchTable(body, branchesWithin(live, start, body.length));
      tables.set(table, [...(tables.get(table) ?? []), { line, entries }]);
    } else {
      const record = { name: name!, file, line, body: bodyOf(code, matches, i).body };
      (macro === "U_BOOT_DRIVER" ? drivers : uclasses).push(record);
    }
  }
  const declarations: Draft<Declarations> = {};
  if (drivers.length > 0) declarations.drivers = drivers.map((one) => parseDriver(one, tables));
  if (aliases.length > 0) declarations.aliases = aliases;
  if (uclasses.length > 0) declarations.uclasses = uclasses.map(parseUclass);
  return declarations;
}

/** The branches of an `#if` may each open a declaration, and then share what follows. */
function bodyOf(code: string, matches: readonly RegExpExecArray[], i: number) {
  for (let next = i + 1; next <= Math.min(matches.length, i + MAX_OPENINGS); next++) {
    const { 0: opening, index } = matches[next - 1]!;
    const start = index + opening.length;
    const body = firstStatement(code.slice(start, matches[next]?.index));
    if (body.trim() !== "") return { body, start };
  }
  return { body: "", start: 0 };
}

/** The undecided branches that start in a body, by their offsets in it. */
function branchesWithin({ undecided }: LiveCode, offset: number, length: number): Span[] {
  return undecided
    .filter(({ start }) => start >= offset && start < offset + length)
    .map(({ start, end }) => ({ start: start - offset, end: end - offset }));
}
