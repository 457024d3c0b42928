const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
const NOT_PLAIN = /[^ -~]/;

/** Spells out the characters that would act on a terminal, end a line or be illegal in XML. */
export function escapeControls(text: string): string {
  if (!NOT_PLAIN.test(text)) return text;
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being escaped
  return escapeDirections(text).replace(/[\x00-\x1f\x7f-\x9f\ufffe\uffff]/g, (character) => {
    return `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  });
}

/** Spells out the marks that make a terminal reorder or break a line. JSON keeps its meaning. */
export function escapeDirections(text: string): string {
  return text.replace(
    /[\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Makes text safe between HTML or XML tags. It is not enough for an attribute. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>]/g, (character) => ENTITIES[character]!);
}
