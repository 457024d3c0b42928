// Architectures and configurations differ in what their initcalls and probes look like.
import { buildSummary, formatSummary } from "@ub/call-tree";
import { captureOfOutline } from "@ub/testing";
import { buildTrace, readDump, readSymbols } from "@ub/trace-format";
import { expect, test } from "vitest";

function summaryOf(outline: string) {
  const { dump, map } = captureOfOutline(outline);
  return buildSummary(buildTrace(readDump(dump), readSymbols(map)));
}

const costsOf = (part) =>
  part?.rows.map(({ name, totalUs, calls }) => `${name} ${totalUs} ${calls}`);
const inside = (name: string, outline: string) => `${name} 0\n${outline.replace(/^/gm, " ")}`;

const LATE = inside("board_init_r", inside("initcall_run_r", "initr_dm 600\ninitr_env 300"));
const EARLY = `initf_dm 90\njump_to_copy 10\n${LATE.replace(/^/gm, " ")}`;

test.each([
  ["tracing starts in the first runner", EARLY],
  ["that runner is traced", inside("board_init_f", inside("initcall_run_f", EARLY))],
  ["relocation returns", `initf_dm 90\njump_to_copy 10\n${LATE}`],
])("initcalls count each moment once when %s", (_, outline) => {
  const { initcalls, totalUs } = summaryOf(outline);
  expect(costsOf(initcalls)).toEqual([
    "initr_dm 600 1",
    "initr_env 300 1",
    "initf_dm 90 1",
    "jump_to_copy 10 1",
  ]);
  expect(initcalls!.totalUs).toBe(totalUs);
});

const probe = (...calls: string[]) =>
  inside("device_probe", calls.map((name) => `${name} 10`).join("\n"));
const [READ, PRE, POST] = [
  "device_of_to_plat",
  "uclass_pre_probe_device",
  "uclass_post_probe_device",
];

test.each([
  [
    "events around a probe",
    ["event_notify", READ, PRE, "uart_probe", POST, "event_notify"],
    "uart_probe 60 1",
  ],
  ["events around none", ["event_notify", READ, PRE, POST, "event_notify"], "device_probe 50 1"],
  ["other hooks around none", ["early_hook", READ, "late_hook", PRE, POST], "device_probe 50 1"],
  ["a failure to read the tree", ["early_hook", READ], "device_probe 20 1"],
  ["a version that reads it in place", ["uart_to_platdata", PRE, POST], "uart_to_platdata 30 1"],
])("a driver is named only by its own functions, with %s", (_, calls, row) => {
  expect(costsOf(summaryOf(probe(...calls)).drivers)).toEqual([row]);
});

test("a device that is active already is no probe, and one with no function is said to be so", () => {
  const active = `device_probe 1\n${probe("dev_get_flags")}`;
  expect(summaryOf(active).drivers).toBeUndefined();
  expect(formatSummary(summaryOf(`${active}\n${probe(READ, PRE, POST)}`), "text")).toMatch(
    /^ +30 us +\S+ +\(with no function of their own\)$/m,
  );
});
