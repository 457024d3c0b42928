import {
  buildBaseline,
  checkPhase,
  explainPhase,
  formatBaseline,
  formatFix,
  parseBaseline,
} from "@ub/boot-phase";
import { refusal, savedForms } from "@ub/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Board, minding, node, phaseOf, probing, TAG } from "./made-up-board";

const files = {
  "drivers/regulator.c": probing(
    "regulator",
    "REGULATOR",
    minding('gpio_request_by_name(dev, "gpio", 0, &g, 0)'),
  ),
  "drivers/gpio.c": probing("gpio", "GPIO", minding("clk_get_by_index(dev, 0, &clk)")),
};
const LINKS = ["vcc", "bank", "osc", "pins"];

/** A card's regulator's GPIO's bank's clock and pins. */
function chain(tagged: readonly string[], options = ""): Board {
  const tag = (name: string) => (tagged.includes(name) ? TAG : "");
  const nodes =
    node("sd", "mmc", `${TAG} vmmc-supply = <&vcc>;`) +
    node("vcc", "regulator", `${tag("vcc")} gpio = <&bank 3>;`) +
    node(
      "soc",
      "simple_bus",
      node(
        "bank",
        "gpio",
        `${tag("bank")} clocks = <&osc>; pinctrl-names = "default"; pinctrl-0 = <&{/p/pins}>;`,
      ),
    ) +
    node("osc", "clk", tag("osc")) +
    node("p", "pinctrl", `pins { ${tag("pins")} };`);
  return { nodes, files, options };
}
const check = (board: Board) => checkPhase(phaseOf(board));

describe("a chain", () => {
  test("that is missing whole is one problem, which names every link", () => {
    expect(check(chain([]))).toMatchObject([
      {
        place: { node: "/sd", property: "vmmc-supply" },
        remedy: { tag: ["/vcc", "/soc/bank", "/p/pins", "/osc"] },
      },
    ]);
    expect(check(chain([]))[0].message).toContain(
      "further along the chain, /soc/bank, /p/pins and /osc are not in SPL",
    );
  });

  test("takes in a lesser problem whose cause lies on it", () => {
    const board = chain([]);
    const problems = check({
      ...board,
      nodes: board.nodes + node("t", "timer", `${TAG} clocks = <&osc>;`),
    });
    expect(problems).toHaveLength(1);
    expect(problems[0].message).toMatch(/^it needs \/vcc, which .*also affected: \/t$/);
  });

  test("that lacks its end is one problem there, which says whom it reaches", () => {
    const problems = check(chain(["vcc", "bank", "pins"]));
    expect(problems).toMatchObject([{ severity: "error", place: { node: "/soc/bank" } }]);
    expect(problems[0].message).toContain("that reaches /vcc and then /sd");
  });
});

describe("formatFix", () => {
  test("names nodes by label where there is one, and lists the options", () => {
    const phase = phaseOf(chain(["vcc", "osc"], "-SPL_T_GPIO"));
    expect(formatFix(phase, checkPhase(phase))).toBe(`/*
 * For SPL, set in the board's defconfig:
 * CONFIG_SPL_T_GPIO=y
 */

&bank {
\tbootph-pre-ram;
};

&{/p/pins} {
\tbootph-pre-ram;
};
`);
  });

  test("once applied, leaves no error or warning, whatever was missing", () => {
    const drivers = ["REGULATOR", "GPIO", "CLK", "PINCTRL", "SIMPLE_BUS"].map(
      (id) => `-SPL_T_${id}`,
    );
    fc.assert(
      fc.property(fc.subarray(LINKS), fc.subarray(drivers), (tagged, off) => {
        const board = chain(tagged, off.join(" "));
        const phase = phaseOf(board);
        const after = formatFix(phase, checkPhase(phase));
        expect(after === "").toBe(tagged.length === LINKS.length && off.length === 0);
        const set = [...after.matchAll(/CONFIG_(\w+)=y/g)].map((match) => match[1]);
        const fixed = phaseOf({ ...board, after, options: [...off, ...set].join(" ") });
        expect(checkPhase(fixed)).toEqual([]);
      }),
      {
        seed: 17,
        numRuns: 40,
        examples: [
          [LINKS, []],
          [[], drivers],
        ],
      },
    );
  });

  test("enables a disabled supplier, and leaves notes to the reader", () => {
    const nodes =
      node("s", "power_domain", `${TAG} status = "disabled";`) +
      node("u", "user", `${TAG} power-domains = <&s>;`) +
      node("i", "i2c");
    const phase = phaseOf({ nodes });
    expect(formatFix(phase, checkPhase(phase))).toBe('&s {\n\tstatus = "okay";\n};\n');
  });
});

describe("a baseline", () => {
  const user = (label: string, rest = "power-domains = <&s>;") =>
    node(label, "user", `${TAG} ${rest}`);
  const today = node("s", "power_domain") + node("i", "i2c") + user("u");
  const text = formatBaseline(buildBaseline(check({ nodes: today })));
  const fresh = (board: Board, baseline = parseBaseline(text)) =>
    checkPhase(phaseOf(board), { baseline }).map(({ gaps }) =>
      gaps.map((gap) => gap.consumer ?? gap.missing).join(),
    );

  test("hides today's problems, also once their lines move", () => {
    expect(check({ nodes: today })).toHaveLength(2);
    expect(fresh({ nodes: `\n\n${today}` })).toEqual([]);
  });

  test("shows a new user of a known cause, a new note, and the same gap in another phase", () => {
    expect(fresh({ nodes: today + user("v") + node("d", "dma") })).toEqual(["/v", "/d"]);
    expect(fresh({ nodes: today.replace(TAG, "bootph-all;"), phase: "tpl" })).toEqual(["/u", "/i"]);
  });

  test("shows a warning that has become an error", () => {
    const nodes = node("c", "clk") + user("u", "clocks = <&c>;");
    const call = "clk_get_by_index(dev, 0, &clk)";
    const [mild, grave] = [
      { nodes, probe: `${call};` },
      { nodes, probe: minding(call) },
    ];
    expect(fresh(grave, buildBaseline(check(mild)))).toEqual(["/u"]);
    expect(fresh(mild, buildBaseline(check(grave)))).toEqual([]);
  });

  test.each(savedForms(text))("reads the same as %s", (_, bytes) => {
    expect(formatBaseline(parseBaseline(bytes))).toBe(text);
  });

  test.each([
    "",
    "[]",
    '{"version":2,"accepted":[]}',
    '{"version":1,"accepted":[{"phase":"spl"}]}',
  ])("%j is refused", (input) => {
    expect(refusal(() => parseBaseline(input, { file: "b.json" }))[0]).toMatchObject({
      code: "bad-baseline",
      place: { file: "b.json" },
    });
  });
});

describe("explainPhase", () => {
  const phase = phaseOf({ ...chain(["vcc", "bank", "pins"]), boot: "gpio_request(1, NULL);" });

  test("shows the devices with their drivers and suppliers", () => {
    expect(explainPhase(phase)).toBe(`SPL has 7 of the tree's 8 nodes, and 5 devices

/
  sd  mmc (mmc)
      vmmc-supply -> /vcc
  vcc  regulator (regulator)
      gpio -> /soc/bank
  soc  simple_bus (simple_bus)
    bank  gpio (gpio)
        pinctrl-0 -> /p/pins
        clocks -> /osc  [MISSING: that node is not in SPL]
  p  pinctrl (pinctrl)
    pins

The boot code
  gpio_request at arch/start.c:4 -> /soc/bank
`);
  });

  test.each([
    ["/soc/bank", "in SPL: it has bootph-pre-ram\n"],
    ["&bank", "needed by /vcc (gpio)\n"],
    ["soc", "in SPL: it is a parent of /soc/bank, which has bootph-pre-ram\n"],
    ["/", "in SPL: the build always keeps it\n"],
    ["osc", "not in SPL: neither it nor a node below it has bootph-all or bootph-pre-ram\n"],
    ["osc", "to use it: add bootph-pre-ram to /osc\n  needed by /soc/bank (clocks)\n"],
  ])("says why %s is in or out", (wanted, text) => {
    expect(explainPhase(phase, { node: wanted })).toContain(text);
  });

  test("tells of a tag for another phase, and that a parent's does not reach down", () => {
    const other = phaseOf({
      nodes: node("bus", "i2c", TAG + node("p", "pmic", "bootph-some-ram;")),
    });
    expect(explainPhase(other, { node: "p" })).toContain(
      "bootph-some-ram does not count here; the tag on /bus does not reach its children",
    );
  });

  test("suggests a node for a slip, and says when there is no tree", () => {
    expect(refusal(() => explainPhase(phase, { node: "/soc/bnak" }))[0].fix).toBe(
      "did you mean /soc/bank?",
    );
    expect(explainPhase(phaseOf({ nodes: "", options: "-SPL_OF_CONTROL" }))).toContain(
      "SPL has no devicetree",
    );
  });
});
