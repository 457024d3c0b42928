// Whether a missing supplier is an error, a warning or nothing follows from the driver's C.
import { checkPhase } from "@ub/boot-phase";
import fc from "fast-check";
import { expect, test } from "vitest";
import { driver, found, minding, node, phaseOf, probing, TAG } from "./made-up-board";

const nodes =
  node("a", "clk", TAG) +
  node("b", "clk") +
  node("u", "user", `${TAG} clocks = <&a>, <&b>; clock-names = "bus", "core"; t,flag;`);
const GET = "clk_get_by_index(dev, 1, &clk)";

test.each([
  minding(GET),
  `return ${GET};`,
  `return log_msg_ret("clk", ${GET});`,
  `if (${GET})\nreturn -EIO;`,
  `if ((ret = ${GET}) < 0) { debug("no"); return log_ret(ret); }`,
  `err = ${GET}; debug("%d", err); if (unlikely(err != 0)) goto err_free;`,
  `ret = ${GET}; if (ret && ret != -ENOENT && ret != -ENOSYS) return ret;`,
  `ret = ${GET}; if (!ret) { rate = 1; } else if (ret != -ENODEV) { return ret; }`,
  `ret = ${GET}; if (ret) { if (loud) printf("no"); hang(); }`,
  `priv->clk = devm_clk_get(dev, "core"); if (IS_ERR(priv->clk)) return PTR_ERR(priv->clk);`,
  `clk = devm_clk_get(dev, "core"); if (!clk) return -EINVAL;`,
  `const char *name = "core"; ${minding("clk_get_by_name(dev, name, &clk)")}`,
  `\n#define NAME "core"\n${minding("clk_get_by_name(dev, NAME, &clk)")}`,
  `ofnode np = dev_ofnode(dev); ${minding("clk_get_by_index_nodev(np, 1, &clk)")}`,
  minding("clk_get_bulk(dev, &bulk)"),
  `if (!priv) return -ENOMEM; ${minding(GET)}`,
  `if (CONFIG_IS_ENABLED(CLK) && xpl_phase() == PHASE_SPL) { ${minding(GET)} }`,
  `if (dev_read_bool(dev, "t,flag")) { ${minding(GET)} }`,
  `if (device_is_compatible(dev, "t,other")) return 0; ${minding(GET)}`,
  `do { x = 1; } while (0); ${minding(GET)}`,
])("an error: %s", (probe) => {
  expect(found({ nodes, probe })).toEqual(["error /b"]);
});

test.each([
  `${GET};`,
  `ret = ${GET}; if (ret) printf("no clock");`,
  `ret = ${GET}; if (ret) return 0;`,
  `ret = ${GET}; if (ret && ret != -EINVAL) return ret;`,
  `ret = ${GET}; if (ret) ret = other(dev); if (ret) return ret;`,
  `ret = ${GET}; if (ret) goto skip_clock;`,
  `ret = ${GET}; if (ret && priv->strict) return ret;`,
  `if (priv->fast) { ${minding(GET)} }`,
  `if (priv->slow) return 0; ${minding(GET)}`,
  `if (priv->slow) goto done; ${minding(GET)}`,
  `if (priv->fast && ${GET}) return -EIO;`,
  `for (i = 0; i < 2; i++) { ${minding("clk_get_by_index(dev, i, &clk)")} }`,
  `switch (kind) { case 1: return 0; default: ${minding(GET)} break; }`,
  `const char *names[] = { [0] = "bus", [1] = "core" }; ${minding("clk_get_by_name(dev, names[i], &clk)")}`,
  `\n#ifdef FROM_A_HEADER\n${minding(GET)}\n#endif\n`,
  minding("clk_get_by_index(priv->dev, 1, &clk)"),
])("a warning: %s", (probe) => {
  expect(found({ nodes, probe })).toEqual(["warning /b"]);
});

test.each([
  "",
  minding("clk_get_by_index(dev, 0, &clk)"),
  minding('clk_get_by_name(dev, "bus", &clk)'),
  minding('clk_get_by_name(dev, "absent", &clk)'),
  minding("clk_get_by_index(dev->parent, 1, &clk)"),
  `/* ${GET} */ puts("${GET}");`,
  `\n#ifndef CONFIG_XPL_BUILD\n${minding(GET)}\n#endif\n`,
  `if (IS_ENABLED(CONFIG_OFF)) { ${minding(GET)} }`,
  `if (CONFIG_IS_ENABLED(OFF) && ${GET}) return -EIO;`,
  `if (IS_ENABLED(CONFIG_XPL_BUILD) || priv->done) return 0; ${minding(GET)}`,
  `if (!(gd->flags & GD_FLG_RELOC)) return 0; ${minding(GET)}`,
  `if (dev_read_bool(dev, "t,absent")) { ${minding(GET)} }`,
])("nothing: %s", (probe) => {
  expect(found({ nodes, probe })).toEqual([]);
});

test("a call is followed into another file, with its strings, and its error back out", () => {
  const files = {
    "drivers/more.c": `\nint get(struct udevice *d, const char *n)\n{\nreturn clk_get_by_name(d, n, &c);\n}\n`,
  };
  expect(found({ nodes, files, probe: minding('get(dev, "core")') })).toEqual(["error /b"]);
  expect(found({ nodes, files, probe: 'get(dev, "core");' })).toEqual(["warning /b"]);
  expect(found({ nodes, files, probe: minding('get(dev, "bus")') })).toEqual([]);
});

test("an operation may fail, and a function that nothing names is dead", () => {
  const rate = `static int rate(struct udevice *dev)\n{\nreturn ${GET};\n}\nstatic const struct ops ops = { .rate = rate };\n`;
  const withMembers = (members: string) => ({
    "drivers/user.c": rate + driver("user", "MISC", members),
  });
  expect(found({ nodes, files: withMembers(".ops = &ops") })).toEqual(["warning /b"]);
  expect(found({ nodes, files: withMembers("") })).toEqual([]);
});

test("a driver that is bound by name to the same node counts", () => {
  const part = `static int part(struct udevice *dev)\n{\nreturn ${GET};\n}\nU_BOOT_DRIVER(part) = { .name = "part", .probe = part };\n`;
  const probe = 'device_bind_driver_to_node(dev, "part", "p", dev_ofnode(dev), NULL);';
  expect(found({ nodes, probe, files: { "drivers/more.c": part } })).toEqual(["warning /b"]);
});

test("an entry cannot be read past an earlier one whose node is missing", () => {
  const swapped = nodes.replace("<&a>, <&b>", "<&b>, <&a>");
  expect(found({ nodes: swapped, probe: minding(GET) })).toEqual(["error /b"]);
});

test.each([
  [minding('uclass_get_device_by_phandle(UCLASS_SYSCON, dev, "t,grf", &grf)'), ["error /grf"]],
  [
    'map = syscon_regmap_lookup_by_phandle(dev, "t,grf"); if (IS_ERR(map)) return PTR_ERR(map);',
    ["error /grf"],
  ],
  [
    'dev_read_u32(dev, "t,grf", &p); np = ofnode_get_by_phandle(p); if (!ofnode_valid(np)) return -ENODEV;',
    ["error /grf"],
  ],
  [
    'cell = dev_read_prop(dev, "t,grf", NULL); ofnode_get_by_phandle(fdt32_to_cpu(*cell));',
    ["warning /grf"],
  ],
  ['dev_read_u32(dev, "t,grf", &width);', []],
])("a vendor's property is a phandle if the driver takes it as one: %s", (probe, wanted) => {
  const board = node("grf", "syscon") + node("u", "user", `${TAG} t,grf = <&grf>;`);
  expect(found({ nodes: board, probe })).toEqual(wanted);
});

test("a driver's subnodes are needed, and so is what it reads from them", () => {
  const probe = `port = dev_read_subnode(dev, "port"); if (!ofnode_valid(port)) return -ENXIO;
    ${minding('gpio_request_by_name_nodev(port, "reset-gpios", 0, &gpio, 0)')}`;
  const board = (tag: string) =>
    node("g", "gpio") + node("u", "user", `${TAG} port { ${tag} reset-gpios = <&g 1>; };`);
  expect(found({ nodes: board(TAG), probe })).toEqual(["error /g"]);
  expect(checkPhase(phaseOf({ nodes: board(""), probe }))).toMatchObject([
    { remedy: { tag: ["/u/port", "/g"] } },
  ]);
  expect(found({ nodes: board(""), probe: "dev_for_each_subnode(np, dev) { use(np); }" })).toEqual([
    "warning /u/port",
  ]);
});

test("a clock controller needs the inputs that it names, but not every choice of a multiplexer", () => {
  const inputs = `${node("a", "clk")}${node("b", "clk")}${node("c", "clk")}`;
  const board =
    inputs +
    node("ccm", "ccm", `${TAG} clocks = <&a>, <&b>, <&c>; clock-names = "osc", "ext", "unnamed";`);
  const files = {
    "drivers/more.c": `static const char *sels[] = { "osc", "ext" };\n${driver("ccm", "CLK")}`,
  };
  expect(found({ nodes: board, files })).toEqual(["warning /a"]);
});

test("recursion, deep nesting and broken C end without an exception", () => {
  const words = [
    "if",
    "else",
    "(",
    ")",
    "{",
    "}",
    ";",
    "return",
    "ret",
    "=",
    GET,
    "case",
    ":",
    "do",
    "goto",
    "&&",
    "!",
    "?",
    ",",
    "[",
    "]",
    "->",
    '"',
    "user_probe(dev)",
    "while",
    "\n#if X\n",
    "\n#else\n",
    "\n#endif\n",
  ];
  const soup = fc.array(fc.constantFrom(...words), { maxLength: 40 }).map((some) => some.join(" "));
  const deep = ["(", "{", "if (x) ", "!", "if (x) y(); else ", "a = "].map(
    (one) => one.repeat(20_000) + GET,
  );
  fc.assert(
    fc.property(soup, (probe) => {
      const files = { "drivers/user.c": probing("user", "MISC", probe) };
      for (const { gaps } of checkPhase(phaseOf({ nodes, files }))) {
        expect(gaps.map(({ missing }) => missing)).toContain("/b");
      }
    }),
    { seed: 17, numRuns: 150, examples: deep.map((one) => [one]) },
  );
});
