const CLONE_SUFFIX = /^(isra|part|constprop|lto_priv|cold|localalias|clone|llvm|\d+)$/;

/** The name that the programmer wrote: `probe` for the compiler's `probe.part.0.isra.1`. */
export function sourceName(name: string): string {
  if (!name.includes(".")) return name;
  const parts = name.split(".");
  while (parts.length > 1 && CLONE_SUFFIX.test(parts.at(-1)!)) parts.pop();
  return parts.join(".") || name;
}
