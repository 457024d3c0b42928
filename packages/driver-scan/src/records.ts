import type { SourceLine } from "@ub/kbuild";
import { findAll } from "./c/find-all";
import { endOfItem, onOneLine, parseString } from "./c/initializer";
import { isLiteral, LITERAL } from "./c/sections";
import type { DataSize, Driver, Uclass } from "./driver-index";
import { resolveMatches, type Tables } from "./match-table";

export type Draft<T> = { -readonly [K in keyof T]: T[K] };

/** A driver or uclass whose members are still to be read. */
export interface RecordText extends SourceLine {
  readonly name: string;
  /** The code after its opening brace. */
  readonly body: string;
}

interface Member {
  readonly member: string;
  readonly value: string;
}

// Members are searched for and not split at commas: some are macros that bring their own comma.
const MEMBER = new RegExp(
  String.raw`\.\s*(name|id|of_match|p\w+_auto)\s*=|\b(DM_PHASE|DM_HEADER)\s*\(|${LITERAL}`,
  "g",
);

/** Every branch of an `#if` counts, so a member may come twice. The last one is kept. */
export function parseDriver(text: RecordText, tables: Tables): Driver {
  const { name, file, line } = text;
  const driver: Draft<Driver> = { name, file, line };
  const names: string[] = [];
  const pointers: string[] = [];
  const members = findMembers(text.body);
  for (const { member, value } of members) {
    if (member === "name") names.push(parseString(value) ?? name);
    else if (member === "of_match") pointers.push(value);
    else if (member === "plat_auto") set(driver, "plat", parseSize(value));
    else if (member === "DM_PHASE") driver.phase = value;
    else if (member === "DM_HEADER") driver.headers = [...(driver.headers ?? []), value];
    else setSharedMember(driver, member, value);
  }
  set(driver, "matches", resolveMatches(pointers, tables, line));
  if (!names.includes(name)) set(driver, "runtimeName", names[0]);
  set(driver, "ambiguous", listAmbiguous(members));
  return driver;
}

export function parseUclass({ name, file, line, body }: RecordText): Uclass {
  const uclass: Draft<Uclass> = { name, file, line };
  const members = findMembers(body);
  for (const { member, value } of members) {
    if (member === "per_device_auto") set(uclass, "perDevicePriv", parseSize(value));
    else if (member === "per_device_plat_auto") set(uclass, "perDevicePlat", parseSize(value));
    else setSharedMember(uclass, member, value);
  }
  set(uclass, "ambiguous", listAmbiguous(members));
  return uclass;
}

function listAmbiguous(members: readonly Member[]): string[] | undefined {
  const last = new Map(members.map(({ member, value }) => [member, value]));
  const rivals = members.filter(
    ({ member, value }) => /^id$|_auto$/.test(member) && value !== last.get(member),
  );
  return rivals.length > 0 ? [...new Set(rivals.map(({ member }) => member))] : undefined;
}

function setSharedMember(record: Draft<Driver | Uclass>, member: string, value: string): void {
  if (member === "id") set(record, "uclassId", /\bUCLASS_\w+/.exec(value)?.[0]);
  else if (member === "priv_auto") set(record, "priv", parseSize(value));
  else if (member === "per_child_auto") set(record, "perChildPriv", parseSize(value));
  else if (member === "per_child_plat_auto") set(record, "perChildPlat", parseSize(value));
}

function set<T, K extends keyof T>(record: T, key: K, value: T[K] | undefined): void {
  if (value !== undefined) record[key] = value;
}

function findMembers(body: string): Member[] {
  const matches = findAll(MEMBER, body).filter((match) => !isLiteral(match[0]));
  return matches.map(({ 0: opening, 1: field, 2: macro, index }, i) => {
    const rest = body.slice(index + opening.length, matches[i + 1]?.index);
    return { member: field ?? macro!, value: onOneLine(rest.slice(0, endOfItem(rest))) };
  });
}

function parseSize(expression: string): DataSize | undefined {
  if (expression === "0") return undefined;
  const struct = /^sizeof ?\( ?struct (\w+) ?\)$/.exec(expression)?.[1];
  return struct ? { struct } : { expression };
}
