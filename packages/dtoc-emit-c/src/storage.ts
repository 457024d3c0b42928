import type { Storage } from "@ub/dtoc-model";
import { includeLines } from "./c-text";

/** U-Boot copies this section to RAM when the rest of the image is read-only. */
export const IN_PRIV_DATA = '__attribute__ ((section (".priv_data")))';

export function storageVariable(storage: Storage | undefined): string[] {
  if (!storage) return [];
  const { includes, variable, size } = storage;
  return [...includeLines(includes), `u8 ${variable}[${size}]`, `\t${IN_PRIV_DATA};`];
}
