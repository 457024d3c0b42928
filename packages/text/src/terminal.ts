// What a terminal program adds to, or leaves in, the lines that it saves.

// A colour or cursor movement, a window title, or a two-character sequence.
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being removed
const ESCAPES = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\)|[ -/]*[0-~])/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being removed
const CONTROLS = /[\x00-\x07\x0a-\x1f\x7f]/g;

const CLOCK = String.raw`\d{1,2}:\d\d:\d\d(?:[.,:]\d+)?(?:Z|[+-]\d\d:?\d\d)?`;
const DATE = String.raw`\d{2,4}[-/.]\d\d[-/.]\d{2,4}[T _]|(?:[A-Z][a-z]{2} ){1,2} ?\d{1,2} `;
const STAMPS = [
  // minicom, tio, grabserial, Tera Term and the kernel: anything in brackets with a time in it.
  String.raw`\[[^\]]{0,40}?\d[:.]\d[^\]]{0,40}\]`,
  // ts, CI jobs and labs: a time of day, or seconds with a fraction.
  `(?:${DATE})?${CLOCK}(?: ?(?:->|[>|:]))?(?= |$)`,
  String.raw`\d+\.\d{3,9}:?(?= |$)`,
];
const TIMESTAMPS = new RegExp(`^(?:(?:${STAMPS.join("|")}) ?){1,3}`);

/** Gives one line of a console log as the board's text: no colours, erased letters or timestamp. */
export function cleanTerminalLine(line: string): string {
  const plain = line.replace(ESCAPES, "").replace(CONTROLS, "");
  return (plain.includes("\b") ? applyBackspaces(plain) : plain).replace(TIMESTAMPS, "");
}

function applyBackspaces(line: string): string {
  const kept: string[] = [];
  for (const character of line) {
    if (character === "\b") kept.pop();
    else kept.push(character);
  }
  return kept.join("");
}
