import { Readable } from "node:stream";
import { runInNewContext } from "node:vm";
import {
  booleanOption,
  bytesArgument,
  checkOptions,
  checkShape,
  choiceArgument,
  numberOption,
  stringsArgument,
  textOrBytesArgument,
} from "@ub/text";
import { isStream, pathArgument, streamArgument } from "@ub/text/node";
import { expect, test } from "vitest";

const bytes = Uint8Array.of(1, 2, 3, 4);

test.each([
  ["an ArrayBuffer", () => [...bytesArgument("a", bytes.buffer)], [1, 2, 3, 4]],
  ["part of one", () => [...bytesArgument("a", new DataView(bytes.buffer, 1, 2))], [2, 3]],
  [
    "one of another realm",
    () => bytesArgument("a", runInNewContext("new ArrayBuffer(2)")).length,
    2,
  ],
  ["text", () => textOrBytesArgument("a", "x"), "x"],
  ["a choice in capitals", () => choiceArgument("a", "SPL", ["tpl", "spl"]), "spl"],
  ["one string for a list", () => stringsArgument("a", "udelay"), ["udelay"]],
  ["a Set for a list", () => stringsArgument("a", new Set(["x"])), ["x"]],
  ["Infinity for a count", () => numberOption("a", Infinity, { whole: true }), Infinity],
  ["a URL", () => pathArgument("a", new URL("file:///a%20b")), "/a b"],
])("takes %s", (_, call, expected) => expect(call()).toEqual(expected));

test.each([
  [
    () => bytesArgument("blob", "a.dtb"),
    'blob must be a Uint8Array or an ArrayBuffer, not "a.dtb"',
  ],
  [() => choiceArgument("format", "x", ["a", "b"]), 'format must be one of "a", "b", not "x"'],
  [() => stringsArgument("hide", ["a", 1]), "hide[1] must be a string, not 1"],
  [() => stringsArgument("hide", /a/), "hide must be a string or a list of strings, not a RegExp"],
  [() => numberOption("top", Number.NaN, { least: 1 }), "top must be a number from 1, not NaN"],
  [() => numberOption("top", 1.5, { whole: true }), "top must be a whole number, not 1.5"],
  [() => booleanOption("paths", "false"), 'paths must be true or false, not "false"'],
  [() => checkShape("trace", Promise.resolve(), "a Trace", ["events"]), "await it first"],
  [() => checkOptions("spl"), 'options must be an object, not "spl"'],
  [() => pathArgument("path", 3), "path must be a path or a file: URL, not 3"],
])("names the argument that it refuses: %#", (call, message) => expect(call).toThrow(message));

test("reads a stream of bytes or text, and refuses one of objects", async () => {
  const collect = async (chunks) => {
    const all = [];
    for await (const chunk of streamArgument("dump", Readable.from(chunks))) all.push(...chunk);
    return all;
  };
  expect([Readable.from([]), bytes].map(isStream)).toEqual([true, false]);
  expect(await collect([bytes, "a"])).toEqual([1, 2, 3, 4, 97]);
  await expect(collect([{}])).rejects.toThrow("each chunk of dump");
});
