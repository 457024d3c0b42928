import { cleanTerminalLine } from "@ub/text";
import { expect, test } from "vitest";

const LINES = ["40001000: 00000001 00000002  ........", "      2,436      2,436  spl", "=> md 0"];

test.each([
  "",
  "\x1b[2K\x1b[1;32m",
  "\x1b]0;title\x07\x1b(B\0",
  "typo\b \b\b\b\b",
  "[12.345678 0.000100] ",
  "[2026-01-02 10:11:12.250] [    1.500000] ",
  "[Fri Jan 02 10:11:12.250 2026] ",
  "Jan  2 10:11:12 ",
  "2026-01-02T10:11:12.1234567Z ",
  "10:11:12.250 -> ",
  "1767348672.123456 ",
])("a line is the board's text after %j", (lead) => {
  expect(LINES.map((line) => cleanTerminalLine(`${lead}${line}\x1b[0m\r`))).toEqual(LINES);
});
