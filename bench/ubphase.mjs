import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "../scripts/workspace.mjs";

export const paths = {
  boards: "A folder of boards of that U-Boot, each a folder with its config and full.dtb",
  build: "A folder in which a board with an SPL has been built",
};

const EXAMPLE = join(root, "examples/board");
/** One with few devices, and two with many whose suppliers lack drivers, which is the most work. */
const BOARDS = ["sifive_unleashed", "rock-pi-4-rk3399", "am68_sk_a72"];

export function* cases({ given, commands }) {
  const { "u-boot": srctree, boards, build } = given;
  const check = (source, config, tree) => [
    commands.ubphase,
    "check",
    "--srctree",
    source,
    "--config",
    config,
    "-d",
    tree,
    "-p",
    "spl",
  ];
  yield {
    name: "ubphase check, the example board",
    ours: check(...["u-boot", "rev2.config", "board.dts"].map((name) => join(EXAMPLE, name))),
  };
  if (build)
    yield {
      name: "ubphase check, a build folder, cached",
      ours: [commands.ubphase, "check", build],
    };
  if (!srctree || !boards) return;
  for (const board of BOARDS.filter((name) => existsSync(join(boards, name)))) {
    yield {
      name: `ubphase check, ${board}, cached`,
      ours: check(srctree, join(boards, board, "config"), join(boards, board, "full.dtb")),
    };
  }
  yield {
    name: "checkPhase, all the boards in one process",
    ours: [process.execPath, join(root, "bench/check-boards.mjs"), srctree, boards],
    runs: 3,
  };
}
