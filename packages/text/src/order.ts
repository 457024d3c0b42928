/** Orders strings by code unit, as a linker orders ASCII names, and never by a locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
