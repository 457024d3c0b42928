import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Diagnostic, DiagnosticError, fail } from "@ub/diagnostics";
import { compareText } from "@ub/text";
import { MAX_BYTES, MAX_DEPTH, MAX_ITEMS, tooDeep, tooManyBytes, tooManyItems } from "../limits";
import { firstCpuOf } from "../tree/find";
import { createNode } from "../tree/node";
import type { EditableNode } from "../tree/types";
import { stringsOf } from "../tree/values";
import type { LoadedTree } from "./options";
import { cannotRead, readRegularFile } from "./read-file";

/** A devicetree's root has some of these, which tell it from any other folder. */
const SIGNS =
  /^(compatible|model|name|#(address|size)-cells|aliases|chosen|cpus|(memory|soc)(@.*)?)$/;

/** Reads a tree as Linux shows it in `/proc/device-tree`: a folder for a node, a file for a property. */
export function loadFolder(top: string): LoadedTree {
  if (!listFolder(top).some(({ name }) => SIGNS.test(name))) {
    fail({
      code: "not-a-devicetree",
      place: { file: top },
      message: "this folder is not a devicetree: it has no file such as 'compatible' or 'model'",
      fix: "give a .dtb or .dts file, or a folder such as /proc/device-tree",
    });
  }
  const diagnostics: Diagnostic[] = [];
  const files: string[] = [];
  let items = 0;
  let bytes = 0;
  const skip = (file: string, cause: string) =>
    diagnostics.push({
      code: "entry-skipped",
      severity: "warning",
      place: { file },
      message: `this is left out of the tree: ${cause}`,
      fix: "read the folder as root, or copy it without links",
    });

  const readProperty = (file: string) => {
    try {
      return readRegularFile(file);
    } catch (error) {
      const [problem] = error instanceof DiagnosticError ? error.diagnostics : [];
      if (problem?.code !== "cannot-read") throw error;
      return void skip(file, problem.message);
    }
  };

  const fill = (node: EditableNode, folder: string, depth: number): EditableNode => {
    if (depth > MAX_DEPTH) tooDeep({ file: folder });
    for (const entry of listFolder(folder)) {
      const file = join(folder, entry.name);
      // A name holds a byte in each character, as one from a blob does.
      const name = Buffer.from(entry.name).toString("latin1");
      if (++items > MAX_ITEMS) tooManyItems({ file: top });
      if (entry.isDirectory()) {
        fill(createNode(node, name), file, depth + 1);
      } else if (!entry.isFile()) {
        skip(file, "it is neither a file nor a folder");
      } else {
        const value = readProperty(file);
        if (!value) continue;
        bytes += value.length;
        if (bytes > MAX_BYTES) tooManyBytes({ file: top });
        files.push(file);
        node.properties.set(name, { name, value: new Uint8Array(value), place: undefined });
      }
    }
    // Linux adds this property to each node.
    if (stringsOf(node, "name")[0] === node.name.split("@")[0]) node.properties.delete("name");
    return node;
  };
  const root = fill(createNode(undefined, ""), top, 0);
  return { tree: { root, reservations: [], bootCpu: firstCpuOf(root) }, diagnostics, files };
}

function listFolder(folder: string) {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.sort((a, b) => compareText(a.name, b.name));
  } catch (error) {
    return cannotRead(folder, error);
  }
}
