import {
  escapeControls,
  escapeMarkup,
  formatChange,
  formatDuration,
  formatShare,
  indentation,
  joinChunks,
} from "@ub/text";
import { expect, test } from "vitest";

test.for([
  [0, "0 us"],
  [0.25, "0.25 us"],
  [999, "999 us"],
  [999.7, "1.00 ms"],
  [12_345, "12.3 ms"],
  [999_499, "999 ms"],
  [999_999, "1.00 s"],
  [4_000_000_000, "4000 s"],
] as const)("%d microseconds are %s", ([us, text]) => {
  expect(formatDuration(us)).toBe(text);
});

test("a change has a sign, unless it is none", () => {
  const texts = [0.125, -0.5, 0].map((change) => formatChange(change, formatShare));
  expect(texts).toEqual(["+12.5%", "-50.0%", "0.0%"]);
});

test("direction marks are spelled out, and right-to-left letters are not", () => {
  expect(escapeControls("a\u202eb\u2067\u061c\u05d0")).toBe("a\\u202eb\\u2067\\u061c\u05d0");
});

test("control characters and markup are escaped, and nothing else", () => {
  expect(escapeControls("a\x1b[2J\nµ<")).toBe("a\\x1b[2J\\x0aµ<");
  expect(escapeMarkup("</b>&amp;'")).toBe("&lt;/b&gt;&amp;amp;'");
});

test("pieces are joined into few chunks, and none is empty", () => {
  const pieces = Array.from({ length: 30_000 }, (_, i) => `${i}\n`);
  const chunks = [...joinChunks(pieces)];
  expect(chunks).toHaveLength(3);
  expect(chunks.join("")).toBe(pieces.join(""));
  expect([...joinChunks([""])]).toEqual([]);
});

test("indentation stops growing at a hundred levels", () => {
  expect([0, 2].map(indentation)).toEqual(["", "    "]);
  expect(indentation(5000)).toBe(`${indentation(100)}[5000] `);
});
