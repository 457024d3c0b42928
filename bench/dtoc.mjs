import { execFileSync } from "node:child_process";
import { cpSync, existsSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { root } from "../scripts/workspace.mjs";

export const paths = {
  "u-boot": "A U-Boot source tree, to scan and for its tools/dtoc/dtoc, which needs pylibfdt",
  "board-dtb": "The devicetree of a board's SPL, such as chromebook_jerry's spl/u-boot-spl.dtb",
};

const EXAMPLE = join(root, "examples/board");
const OUTPUT = ["-p", "spl", "-c", "out", "-C", "out", "all"];
/** Near the number of files with a driver in U-Boot. */
const GENERATED_DRIVERS = 2000;
const DEVICES_PER_BUS = 100;

/**
 * The kinds of large tree, each with the name and the compatible string of its device number `i`.
 */
const SHAPES = [
  { title: "", flags: [] },
  { title: ", -i", flags: ["-i"] },
  { title: ", equal names, -i", flags: ["-i"], name: (i) => `port@${i % DEVICES_PER_BUS}` },
  { title: ", unknown drivers", flags: [], compatible: (i) => `acme,unknown-${i}` },
];

export function* cases({ given, scratch, commands }) {
  const run = (command, ...args) => execFileSync(command, args, { cwd: scratch });
  const compile = (source) => {
    writeFileSync(join(scratch, "in.dts"), source);
    run(commands.ubfdt, "compile", "in.dts", "-o", "in.dtb");
  };
  // The peer scans the tree that it is in. Debian's pylibfdt is for the system's Python.
  const peer = (...args) =>
    given["u-boot"] && ["/usr/bin/python3", join(given["u-boot"], "tools/dtoc/dtoc"), ...args];
  const env = { PYTHONDONTWRITEBYTECODE: "1" };

  const board = given["board-dtb"] ?? "in.dtb";
  const srctree = given["u-boot"] ?? "generated";
  const prepareBoard = async () => {
    if (!given["board-dtb"]) compile(generateTree(20, {}));
    if (!given["u-boot"] && !existsSync(join(scratch, srctree))) {
      generateSource(join(scratch, srctree));
      // The cache takes no file that has only just been written.
      await setTimeout(3000);
    }
    run(commands.dtoc, "scan", "--srctree", srctree, "-o", "index.json");
  };
  for (const [title, flags, goal] of [
    ["--no-cache", ["--srctree", srctree, "--no-cache"], 4],
    ["cached", ["--srctree", srctree], 8],
    ["--index", ["--index", "index.json"], 20],
  ]) {
    yield {
      name: `dtoc, ${given["board-dtb"] ? basename(board) : "a generated board"}, ${title}`,
      ours: [commands.dtoc, "-d", board, ...flags, ...OUTPUT],
      peer: peer("-d", board, ...OUTPUT),
      prepare: prepareBoard,
      goal,
      env,
    };
  }

  const sized = (count, shape, source) => ({
    name: `dtoc, ${count.toLocaleString("en")} devices${shape.title}`,
    ours: [commands.dtoc, "-d", "in.dtb", "--srctree", source, ...shape.flags, ...OUTPUT],
    prepare: () => compile(generateTree(count, shape)),
    runs: 5,
  });
  for (const shape of SHAPES) {
    for (const count of [1000, 10_000]) yield sized(count, shape, join(EXAMPLE, "u-boot"));
  }
  // The peer's time grows with the square of the tree, so it gets smaller ones.
  for (const count of given["u-boot"] ? [100, 300] : []) {
    const shape = { title: ", U-Boot's source", flags: [] };
    yield { ...sized(count, shape, srctree), peer: peer("-d", "in.dtb", ...OUTPUT), runs: 1, env };
  }
}

/** Buses of devices that take clocks from one provider, for the example's drivers. */
function generateTree(count, { name = (i) => `chip@${i}`, compatible = () => "acme,pmic" }) {
  const lines = [
    "/dts-v1/;",
    "/ {",
    'clk: clock { compatible = "acme,clock"; #clock-cells = <1>; };',
  ];
  for (let i = 0; i < count; i++) {
    if (i % DEVICES_PER_BUS === 0) {
      lines.push(`bus@${i} { compatible = "acme,i2c"; #address-cells = <1>; #size-cells = <0>;`);
    }
    const values = `reg = <${i}>; clocks = <&clk ${i}>; label = "chip ${i}";`;
    lines.push(`${name(i)} { compatible = "${compatible(i)}"; ${values} };`);
    if ((i + 1) % DEVICES_PER_BUS === 0 || i + 1 === count) lines.push("};");
  }
  return [...lines, "};", ""].join("\n");
}

/** The example's source tree, with as many more drivers as U-Boot has. */
function generateSource(folder) {
  cpSync(join(EXAMPLE, "u-boot"), folder, { recursive: true });
  const code = "static int step(int value)\n{\n\treturn value + 1;\n}\n\n".repeat(200);
  for (let i = 0; i < GENERATED_DRIVERS; i++) {
    const table = `static const struct udevice_id ids[] = { { .compatible = "made,chip-${i}" }, { } };`;
    const driver = `U_BOOT_DRIVER(made_chip_${i}) = { .id = UCLASS_PMIC, .of_match = ids };`;
    writeFileSync(join(folder, `drivers/made_${i}.c`), `${code}${table}\n${driver}\n`);
  }
}
