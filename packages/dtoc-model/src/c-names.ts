/** Names that the compiler or U-Boot's headers define as macros. */
const MACROS = new Set(
  `NULL bool fallthrough false gd i386 inline linux mips noinline notrace powerpc stderr stdin stdout
  true unix`.split(/\s+/),
);

const KEYWORDS = new Set(
  `_Alignas _Alignof _Atomic _Bool _Complex _Generic _Imaginary _Noreturn _Pragma _Static_assert
  _Thread_local __asm __attribute __const __inline __int128 __restrict __signed __thread __typeof
  __volatile asm auto break case char const continue default do double else enum extern float for
  goto if int long register restrict return short signed sizeof static struct switch typedef typeof
  union unsigned void volatile while`.split(/\s+/),
);

/**
 * Spells a devicetree name with the characters of C. The result may start with a digit or be a
 * keyword, which does no harm in a name that is only ever pasted after a prefix.
 */
export function toCName(name: string): string {
  return name.replaceAll("@", "_at_").replace(/\W/g, "_");
}

/** A device's name goes through U-Boot's macros, which would expand a macro of that name. */
export function toDeviceName(nodeName: string): string {
  const name = toCName(nodeName);
  return isMacro(name) ? `${name}_` : name;
}

/** A member's name stands alone, so it must be an identifier. */
export function toMemberName(property: string): string {
  const name = toCName(property);
  if (/^\d/.test(name)) return `_${name}`;
  return KEYWORDS.has(name) || isMacro(name) ? `${name}_` : name;
}

/** The likeliest property behind a member's name, which has lost any commas. */
export function toPropertyName(member: string): string {
  return member.replace(/^_|_$/g, "").replaceAll("_", "-");
}

function isMacro(name: string): boolean {
  return MACROS.has(name) || /^__\w+__$/.test(name);
}

/** Hands out names, each once: a name that is taken gets `_2`, `_3` and so on. */
export function createNamePool(taken: Set<string> = new Set()): (wanted: string) => string {
  const lastNumber = new Map<string, number>();
  return (wanted) => {
    let name = wanted;
    let number = lastNumber.get(wanted) ?? 1;
    while (taken.has(name)) name = `${wanted}_${++number}`;
    lastNumber.set(wanted, number);
    taken.add(name);
    return name;
  };
}
