import {
  compareSizes,
  formatSizeDiff,
  formatSizeFix,
  formatSizes,
  formatSizeTable,
  groupSize,
  type PhaseSize,
  parseSizes,
} from "@ub/boot-phase";
import { needs, refusal, savedForms } from "@ub/testing";
import { beforeEach, describe, expect, test } from "vitest";
import { buildBoard, configureBoard, GCC, measure, TREE } from "./size-board";

beforeEach((context) => needs(context, GCC));

const adviceOf = ({ removable: { nodes, properties } }: PhaseSize) =>
  [
    ...nodes.map((one) => `${one.path} ${one.reason}`),
    ...properties.map((one) => `${one.name} ${one.reason}`),
  ].sort();

describe("what could go", () => {
  test("is what no phandle, path, string or format reaches", async () => {
    const nodes = ["/idle no-driver", "/linked no-driver", "/off disabled"];
    const unnamed = ["acme,link unnamed", "acme,unread unnamed"];
    expect(adviceOf((await measure(configureBoard())).size)).toEqual([...nodes, ...unnamed]);
    expect(adviceOf((await measure(buildBoard())).size)).toEqual(
      [...nodes, ...unnamed, "acme,dropped unlinked", "acme,in-header unlinked"].sort(),
    );
  });

  test("saves what it says, and then nothing is left to drop", async () => {
    const before = await measure(buildBoard());
    const fix = formatSizeFix([before]);
    expect(fix).toContain("&{/off} {\n\t/delete-property/ bootph-all;\n\tbootph-some-ram;\n};");
    const after = await measure(
      buildBoard({ tree: TREE + fix, config: `${/CONFIG_.*/.exec(fix)![0]}\n` }),
    );
    const diff = compareSizes(before.size, after.size);
    expect(diff.bytes.delta).toBe(-before.size.removable.bytes);
    expect(diff.room!.delta).toBe(before.size.removable.bytes);
    expect(diff.by.subsystem).toMatchObject([{ name: "devicetree", delta: diff.bytes.delta }]);
    expect(diff.by.node.reduce((sum, { delta }) => sum + delta, 0)).toBe(diff.bytes.delta);
    expect(formatSizeDiff(diff, { by: "node", top: 2 })).toMatch(
      /^ +\d+ +0 +-\d+ {2}\/off$.*\(\d more\)/ms,
    );
    expect(adviceOf(after.size)).toEqual([]);
    expect(formatSizeFix([after])).toBe("");
  });

  test("leaves the children that a driver goes through, and is not misled by a table", async () => {
    const numbers = Array(20).fill("0x100 7").join(" ");
    const tree = `${TREE} &clock { acme,rate = <${numbers}>; output { bootph-all; compatible = "acme,idle"; }; };`;
    const driver = (body: string) => ({
      "drivers/clk/clock.c": `${body}\nstatic const struct udevice_id ids[] = { { .compatible = "acme,clock" }, { } };
        U_BOOT_DRIVER(acme_clock) = { .id = UCLASS_CLK, .of_match = ids }; char *name = "acme,rate";`,
    });
    const advice = async (body: string) =>
      adviceOf((await measure(configureBoard({ tree, source: driver(body) }))).size);
    expect(await advice("")).toEqual(
      expect.arrayContaining(["/clock/output no-driver", "/idle no-driver"]),
    );
    expect(await advice("int f(void) { dev_for_each_subnode(node, dev) g(node); }")).not.toContain(
      "/clock/output no-driver",
    );
  });

  test("spares what another phase reads, and keeps its nodes there", async () => {
    const measured = await measure(
      configureBoard({
        tree: `${TREE} &clock { acme,early; };`,
        config: "CONFIG_TPL=y\nCONFIG_TPL_OF_CONTROL=y\n",
        source: {
          "lib/Makefile": "obj-$(CONFIG_TPL_BUILD) += early.o\n",
          "lib/early.c": 'char *name = "acme,early";',
        },
      }),
    );
    expect(adviceOf(measured.size).join()).toMatch(/^(?!.*acme,early).*acme,unread/);
    expect(formatSizeFix([measured])).toContain(
      "/delete-property/ bootph-all;\n\tbootph-pre-sram;",
    );
  });
});

describe("of-platdata", () => {
  test("the estimate counts the tree and its readers, and names the drivers to change", async () => {
    const { size } = await measure(buildBoard());
    const bytesOf = (...names: string[]) =>
      size.parts
        .filter(({ name, subsystem }) => names.includes(name) || names.includes(subsystem))
        .reduce((sum, { bytes }) => sum + bytes, 0);
    const { savedBytes, treeBytes, codeBytes, addedBytes, notReady } = size.platdata!;
    expect(treeBytes).toBe(bytesOf("devicetree"));
    expect(codeBytes).toBe(bytesOf("lib/libfdt", "drivers/core", "clock_parse"));
    expect(savedBytes).toBe(treeBytes + codeBytes - addedBytes);
    expect(notReady).toEqual([
      {
        driver: "uart",
        file: "drivers/serial/uart.c",
        nodes: ["/serial"],
        reads: ["dev_read_u32"],
        aliases: ["DM_DRIVER_ALIAS(uart, acme_uart)"],
      },
    ]);
    const withFit = (await measure(buildBoard({ config: "CONFIG_SPL_LOAD_FIT=y\n" }))).size;
    expect(withFit.platdata!.codeBytes).toBe(codeBytes - bytesOf("lib/libfdt"));
  });

  test("a phase that has it gets its data by node", async () => {
    const kept = '__attribute__((section("__u_boot_list")))';
    const { size } = await measure(
      buildBoard({
        blob: "none",
        config: "CONFIG_SPL_OF_PLATDATA=y\n",
        source: {
          "dts/dt-plat.c": `${kept} int dtv_clock[5] = { 1 }; ${kept} int dtv_idle[2] = { 1 };`,
        },
      }),
    );
    expect(size.platdata).toBeUndefined();
    expect(groupSize(size, "node").slice(1)).toMatchObject([
      { name: "/clock", tree: 20 },
      { name: "/idle", tree: 8 },
    ]);
    expect(size.removable.nodes).toEqual([{ path: "/idle", reason: "no-driver", bytes: 8 }]);
    expect(size.removable.properties).toContainEqual({
      name: "acme,dropped",
      reason: "unnamed",
      nodes: 1,
      bytes: 12,
    });
    expect(adviceOf(size).join()).not.toContain("current-speed");
  });
});

test("the table and the JSON hold the same figures", async () => {
  const { size } = await measure(buildBoard());
  const text = formatSizeTable(size, { top: 3 });
  const totals = [...text.matchAll(/^ *([\d,]+) +100\.0%.* total$/gm)].map(([, n]) =>
    Number(n!.replace(",", "")),
  );
  expect(totals).toEqual([size.bytes, size.bytes, size.bytes]);
  expect(text).toMatch(/What could go: \d+ bytes.*needs DM_DRIVER_ALIAS\(uart, acme_uart\)/s);
  const hostile = { ...size, limits: [], parts: [{ ...size.parts[0]!, subsystem: "\x1b[2J" }] };
  expect(formatSizeTable(hostile)).toMatch(/sets no limit.*\\x1b\[2J/s);

  const json = formatSizes(size);
  expect(JSON.parse(json).phases[0].by.driver).toEqual(groupSize(size, "driver"));
  for (const [, saved] of savedForms(json)) expect(parseSizes(saved)).toEqual([size]);
  expect(refusal(() => parseSizes('{"version": 2}'))).toMatchObject([{ code: "bad-size-report" }]);
  expect(() => compareSizes(size, { ...size, covers: "tree" })).toThrow("cannot be compared");
  expect(() => groupSize(size, "colour" as never)).toThrow("by must be");
});
