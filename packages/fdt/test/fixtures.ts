import { readFileSync } from "node:fs";
import {
  type CompileSourceOptions,
  compileSource,
  formatSource,
  listNodes,
  pathOf,
  readBlob,
  type Tree,
  writeBlob,
} from "@ub/fdt";
import { type RunResult, run } from "@ub/testing";

export function fixture(name: string): string {
  return readFileSync(new URL(`sources/${name}`, import.meta.url), "utf8");
}

/** Compiles source that lacks only its header. */
export function treeOf(source: string, options?: CompileSourceOptions): Tree {
  return compileSource(`/dts-v1/; ${source}`, options).tree;
}

/** As `treeOf`, with only what a blob keeps. */
export function blobTreeOf(source: string, symbols = true): Tree {
  return readBlob(writeBlob(treeOf(source, { symbols })));
}

export function sourceOf(tree: Tree): string {
  return [...formatSource(tree).chunks].join("");
}

/** A tree's nodes and properties in order, a line each, with values in hexadecimal. */
export function outline({ root }: Tree): string[] {
  return listNodes(root).flatMap((node) => [
    pathOf(node),
    ...[...node.properties.values()].map(({ name, value }) => `  ${name}=${hex(value)}`),
  ]);
}

/** All that a blob would hold. */
export function contentOf(tree: Tree): object {
  return { outline: outline(tree), reservations: tree.reservations, bootCpu: tree.bootCpu };
}

export function hex(bytes: Uint8Array | undefined): string | undefined {
  return bytes && Buffer.from(bytes).toString("hex");
}

export function dtc(input: Uint8Array | string, ...flags: string[]): RunResult {
  return run("dtc", ["-q", "-I", "dts", "-O", "dtb", ...flags], { input });
}
