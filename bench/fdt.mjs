import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

export const paths = {
  "peer-dtc": "dtc, to compare with; fdtoverlay, fdtget and fdtput are taken from beside it",
  dts: "A real devicetree source that has been through the C preprocessor",
};

/** The smaller is near the size of a large board. */
const DEVICE_COUNTS = [1000, 10_000];
const DEVICES_PER_BUS = 100;
const IMAGE_MIB = 6;

export function* cases({ given, scratch, commands }) {
  const inputs = DEVICE_COUNTS.map((count) => ({
    title: `${count.toLocaleString("en")} devices`,
    source: join(scratch, `${count}.dts`),
    generate: () => generateSource(count),
    runs: count > 1000 ? 3 : undefined,
  }));
  if (given.dts) inputs.unshift({ title: basename(given.dts), source: given.dts });
  const dtc = (...args) => given["peer-dtc"] && [given["peer-dtc"], "-q", ...args];

  for (const { title, source, generate, runs } of inputs) {
    const prepare = () => {
      if (generate) writeFileSync(source, generate());
      execFileSync(commands.ubfdt, ["compile", source, "-o", join(scratch, "in.dtb")]);
    };
    const work = (name, ours, peer) => ({
      name: `${name}, ${title}`,
      ours: [commands.ubfdt, ...ours],
      peer: dtc(...peer),
      prepare,
      runs,
    });
    yield work(
      "compile source",
      ["compile", source, "-o", "out"],
      ["-I", "dts", "-O", "dtb", "-o", "out", source],
    );
    yield work(
      "read and write a blob",
      ["compile", "in.dtb", "-o", "out"],
      ["-I", "dtb", "-O", "dtb", "-o", "out", "in.dtb"],
    );
    yield work(
      "decompile a blob",
      ["decompile", "in.dtb", "-o", "out"],
      ["-I", "dtb", "-O", "dts", "-o", "out", "in.dtb"],
    );
  }

  for (const count of DEVICE_COUNTS) yield* editingCases(count, { given, scratch, commands });

  yield {
    name: `compile a decompiled FIT, ${IMAGE_MIB} MiB`,
    ours: [commands.ubfdt, "compile", "fit.dts", "-o", "out"],
    peer: dtc("-I", "dts", "-O", "dtb", "-o", "out", "fit.dts"),
    prepare() {
      writeFileSync(join(scratch, "kernel"), randomBytes(IMAGE_MIB << 20));
      const input = '/dts-v1/; / { images { kernel { data = /incbin/("kernel"); }; }; };';
      execFileSync(commands.ubfdt, ["decompile", "-", "-o", "fit.dts"], { input, cwd: scratch });
    },
    runs: 3,
  };
}

/** The overlay adds a labelled child to every tenth device. */
function* editingCases(count, { given, scratch, commands }) {
  const ubfdt = (input, ...args) => execFileSync(commands.ubfdt, args, { input, cwd: scratch });
  const child = (i) => `&dev${10 * i} { new${i}: child { clocks = <&dev${i} 1>; }; };\n`;
  const prepare = () => {
    ubfdt(generateSource(count), "compile", "-@", "-", "-o", "base.dtb");
    ubfdt(
      `/dts-v1/; /plugin/;\n${repeat(count / 10, child)}`,
      "compile",
      "-@",
      "-",
      "-o",
      "o.dtbo",
    );
    ubfdt(generateSource(count), "compile", "-", "-o", "renumbered.dtb");
  };
  const work = (name, ours, peer) => {
    const [program, ...args] = peer?.split(" ") ?? [];
    return {
      name: `${name}, ${count.toLocaleString("en")} devices`,
      ours: [commands.ubfdt, ...ours.split(" ")],
      peer: program && given["peer-dtc"] && [join(dirname(given["peer-dtc"]), program), ...args],
      prepare,
      runs: count > 1000 ? 3 : undefined,
    };
  };
  const node = "/bus9/device@3e7000";
  yield work(
    "apply an overlay",
    "apply base.dtb o.dtbo -o out",
    "fdtoverlay -i base.dtb -o out o.dtbo",
  );
  yield work("compare two blobs", "diff base.dtb renumbered.dtb --ignore /__symbols__");
  yield work("get a value", `get base.dtb ${node} reg`, `fdtget base.dtb ${node} reg`);
  yield work("set a value", `set base.dtb ${node} reg -t u 1 2`, `fdtput base.dtb ${node} reg 1 2`);
}

/** A chip's devices, then a board that enables every tenth, as real sources are laid out. */
function generateSource(count) {
  const device = (i) => `
      dev${i}: device@${(i << 12).toString(16)} {
        compatible = "acme,device-${i % 50}", "acme,device";
        reg = <0x${(i << 12).toString(16)} 0x1000>;
        interrupts = <0 ${i} (1 << 2)>;
        clocks = <&dev${i >> 3} ${i % 8}>;
        #clock-cells = <1>;
        status = "disabled";
      };`;
  const bus = (b) => `
    bus${b} {
      #address-cells = <1>;
      #size-cells = <1>;${repeat(DEVICES_PER_BUS, (i) => device(b * DEVICES_PER_BUS + i))}
    };`;
  const enable = (i) => `&dev${10 * i} { status = "okay"; };\n`;
  return `/dts-v1/;\n/ {${repeat(count / DEVICES_PER_BUS, bus)}\n};\n${repeat(count / 10, enable)}`;
}

function repeat(count, write) {
  return Array.from({ length: count }, (_, i) => write(i)).join("");
}
