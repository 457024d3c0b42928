import type { Diagnostic } from "@ub/diagnostics";
import type { SymbolTable } from "@ub/symbols";

export const listOf = ({ addresses, names }: SymbolTable) =>
  names.map((name, i) => `${addresses[i]!.toString(16)} ${name}`);

export const codesOf = (diagnostics: readonly Diagnostic[]) => diagnostics.map(({ code }) => code);
