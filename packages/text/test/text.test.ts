import { alignColumns, compareText, decodeText, formatCount, nearestNames } from "@ub/text";
import { describe, expect, test } from "vitest";

describe("decodeText", () => {
  const text = "1000 T café\nnext\n";
  const utf32 = (source) => Buffer.from(Uint32Array.from(source, (c) => c.codePointAt(0)).buffer);

  test.each([
    ["a string with a mark and CRLF", `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["Latin-1", Buffer.from(text, "latin1")],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
    ["CRLF converted twice", Buffer.from(text.replaceAll("\n", "\r\r\n"))],
    ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16LE with no mark", Buffer.from(text, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["UTF-16BE with no mark", Buffer.from(text, "utf16le").swap16()],
    ["UTF-32LE", utf32(`\ufeff${text}`)],
    ["UTF-32BE", utf32(`\ufeff${text}`).swap32()],
  ])("reads %s", (_, input) => {
    expect(decodeText(input)).toBe(text);
  });

  test("reads an empty file", () => {
    expect(decodeText(new Uint8Array())).toBe("");
  });
});

describe("nearestNames", () => {
  const names = ["mmc_init", "mmc_start_init", "spi_init", "board_init_f", "memcpy"];

  test("puts the closest first", () => {
    expect(nearestNames("mmc_int", names)[0]).toBe("mmc_init");
    expect(nearestNames("MEMCPY", names)).toEqual(["memcpy"]);
  });

  test("finds names that contain the word", () => {
    expect(nearestNames("mmc", names)).toEqual(["mmc_init", "mmc_start_init"]);
  });

  test("offers nothing that is far away", () => {
    expect(nearestNames("watchdog", names)).toEqual([]);
  });
});

test("compareText follows bytes, not a locale", () => {
  expect(["b", "a_b", "B", "a1", "ab", "b"].sort(compareText).join()).toBe("B,a1,a_b,ab,b,b");
});

test("alignColumns pads to the left or right", () => {
  const rows = [
    ["a", "1", "x"],
    ["bcd", "234", ""],
  ];
  expect(alignColumns(rows, "lr")).toEqual(["a      1  x", "bcd  234"]);
});

test("formatCount groups thousands", () => {
  expect([0, 999, 1000, -1234567].map(formatCount)).toEqual(["0", "999", "1,000", "-1,234,567"]);
});
