/** A function's name less the compiler's marks: `probe` for its clone `probe.part.0`. */
export function plainName(name: string): string {
  return name.split(".", 1)[0]!;
}
