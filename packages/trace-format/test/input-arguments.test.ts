import {
  filterTrace,
  parseDuration,
  parseFunctionRules,
  readCallCounts,
  readDump,
  readRecords,
  writeDump,
} from "@ub/trace-format";
import { loadTrace } from "@ub/trace-format/node";
import { expect, test } from "vitest";
import { dumpOf, MAP, records, scriptOf, traceOf } from "./fixture";

const SCRIPT = "+main@0 +a@1 -a@2 +memcpy@3 -memcpy@4 -main@5";
const DUMP = dumpOf(SCRIPT);
const filter = (options: unknown) => filterTrace(traceOf(SCRIPT), options as never);

test.each([{ hide: "memcpy" }, { drop: /CPY$/i }, { hide: [/^mem/], focus: "main" }])(
  "the filter %o means what it says",
  async (options) => expect(scriptOf(await filter(options))).toBe("+main@0 +a@1 -a@2 -main@5"),
);

test("an ArrayBuffer is bytes, and a generator is a list", () => {
  const dump = readDump(Uint8Array.from(DUMP).buffer);
  const written = writeDump([readRecords(dump) as never], { textBase: 0 as never });
  expect(Buffer.concat([...written])).toEqual(DUMP);
  expect(parseFunctionRules(new TextEncoder().encode("exclude-func a").buffer)).toHaveLength(1);
});

test.each<[string, () => unknown]>([
  ["input", () => readDump("boot.trace" as never)],
  ["options.byteOrder", () => readDump(DUMP, { byteOrder: "be" as never })],
  ["options.layout", () => writeDump([], { layout: "v2" as never })],
  ["options.textBase", () => writeDump([], { textBase: "8000" as never })],
  ["lists[0]", () => writeDump([records(SCRIPT) as never])],
  ["dump", () => readRecords(DUMP as never)],
  ["dump", () => readCallCounts(DUMP as never)],
  ["text", () => parseDuration(5 as never)],
  ["map", () => loadTrace(DUMP, {} as never)],
  ["options.onCopy", () => loadTrace(DUMP, MAP, { onCopy: true as never })],
  ["trace", () => filterTrace(loadTrace(DUMP, MAP) as never, {})],
  ["options.minTimeUs", () => filter({ minTimeUs: "1ms" })],
  ["options.rules", () => filter({ rules: "exclude-func a" })],
  ["options.rules[0].action", () => filter({ rules: [{ action: "hide", pattern: "a" }] })],
])("a wrong %s is named", async (name, call) => {
  await expect(async () => call()).rejects.toThrow(`${name} must be`);
});
