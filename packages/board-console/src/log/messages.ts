import { CLUES, LINES, type LineName } from "../u-boot";
import type { Scan } from "./scan";

/** A line that means something. */
export interface Message {
  readonly name: LineName;
  /** What the groups of its pattern matched. */
  readonly parts: readonly (string | undefined)[];
  /** Its index in the log's other text. */
  readonly index: number;
  readonly line: number;
}

/** Only so much of the end of a line is looked at. */
const LONGEST_LINE = 1024;

export function findMessages({ text, lineNumbers }: Scan): Message[] {
  const patterns = Object.entries(LINES) as [LineName, RegExp][];
  const messages: Message[] = [];
  for (const [index, whole] of text.entries()) {
    const end = whole.slice(-LONGEST_LINE);
    if (!CLUES.test(end)) continue;
    for (const [name, pattern] of patterns) {
      const match = pattern.exec(end);
      if (!match) continue;
      const isAskedFor = name === "banner" && messages.at(-1)?.name === "versionCommand";
      if (isAskedFor && messages.at(-1)!.index === index - 1) break;
      messages.push({ name, parts: match.slice(1), index, line: lineNumbers[index]! });
      break;
    }
  }
  return messages;
}

export function addressOf(digits: string | undefined): bigint {
  return BigInt(`0x${digits}`);
}
