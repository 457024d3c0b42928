import type { Diagnostic, Place } from "@ub/diagnostics";
import { MAX_DEPTH, MAX_ITEMS, MAX_NAME_LENGTH, tooDeep, tooManyItems } from "../limits";
import { createNode, pathOf } from "../tree/node";
import type { EditableNode, TreeNode } from "../tree/types";
import { cellAt } from "../tree/values";
import { BEGIN_NODE, END, END_NODE, Header, NOP, PROPERTY, padded } from "./format";
import { damaged, type Layout } from "./header";

/** After this many, more of the same would only hide the other problems. */
const MAX_WARNINGS = 50;

/** Reads the structure block. Every access goes through `take`, which checks its bounds. */
export class StructureReader {
  readonly warnings: Diagnostic[] = [];
  private at: number;
  /** Where the token being read starts. */
  private tokenStart = 0;
  /** Most properties share a name with others, so each is decoded once. */
  private readonly namesByOffset = new Map<number, string>();
  private readonly buffer: ArrayBufferLike;
  private readonly bufferOffset: number;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly layout: Layout,
    private readonly origin: Place,
    private items: number,
  ) {
    this.at = layout.structure.start;
    this.buffer = bytes.buffer;
    this.bufferOffset = bytes.byteOffset;
  }

  /** Where the structure ends, once it is read. A header of version 16 does not say. */
  get end(): number {
    return this.at;
  }

  readRoot(): TreeNode {
    if (this.nextToken(undefined) !== BEGIN_NODE) this.damaged("there is no root node", undefined);
    const root = this.readNode(undefined, 0);
    // libfdt finds every node and property without coming to the end token.
    if (this.at === this.layout.structure.end) {
      this.warnings.push({
        code: "blob-size-short",
        severity: "warning",
        place: { ...this.origin, offset: Header.structureSize },
        message: "the size of the structure block leaves out its end token; the tree is whole",
        fix: "write the blob again, as 'ubfdt compile' does, since stricter readers refuse it",
      });
    } else if (this.nextToken(undefined) !== END) {
      this.damaged("the root node is not followed by the end token", undefined);
    }
    return root;
  }

  private readNode(parent: TreeNode | undefined, depth: number): TreeNode {
    if (depth > MAX_DEPTH) tooDeep(this.place(undefined));
    const name = this.readNodeName(parent);
    const earlier = parent?.children.get(name);
    // fdtgrep follows a tagged /aliases with a partial copy. Firmware only ever finds the first.
    if (earlier && !(depth === 1 && name === "aliases")) {
      this.damaged(`two children are called '${name}'`, parent);
    }
    const node = createNode(earlier ? undefined : parent, name);
    for (let token = this.nextToken(node); token !== END_NODE; token = this.nextToken(node)) {
      if (++this.items > MAX_ITEMS) tooManyItems(this.place(node));
      if (token === PROPERTY) this.readProperty(node);
      else if (token === BEGIN_NODE) this.readNode(node, depth + 1);
      else if (token === END) this.damaged("the tree ends inside this node", node);
      else this.damaged(`0x${token.toString(16)} is not a token`, node);
    }
    return node;
  }

  private readNodeName(parent: TreeNode | undefined): string {
    const name = this.nameAt(this.at, this.layout.structure.end, parent);
    this.take(name.length + 1, parent);
    if (parent === undefined) {
      if (name !== "") this.damaged(`the root node has the name '${name}'`, parent);
    } else if (name === "" || name.includes("/")) {
      this.damaged(`a child has the impossible name '${name}'`, parent);
    }
    return name;
  }

  private readProperty(node: EditableNode): void {
    const fields = this.take(8, node);
    const length = cellAt(this.bytes, fields);
    const name = this.propertyName(cellAt(this.bytes, fields + 4), node);
    const start = this.take(length, node, name);
    if (node.properties.has(name)) {
      this.warnOfRepeat(node, name);
      return;
    }
    // Several times faster than `subarray`, and never a Node `Buffer`.
    const value = new Uint8Array(this.buffer, this.bufferOffset + start, length);
    node.properties.set(name, { name, value, place: undefined });
  }

  private warnOfRepeat(node: TreeNode, property: string): void {
    if (this.warnings.length === MAX_WARNINGS) return;
    this.warnings.push({
      code: "repeated-property",
      severity: "warning",
      place: { ...this.place(node), property },
      message: "the node has this property already; as in libfdt, only the first value counts",
      fix: "correct the tool that wrote the blob",
    });
  }

  /** An offset may point into the middle of a string: `phandle` can share `linux,phandle`. */
  private propertyName(offset: number, node: TreeNode): string {
    let name = this.namesByOffset.get(offset);
    if (name === undefined) {
      const { start, end } = this.layout.strings;
      if (start + offset >= end) this.damaged("a name lies outside the strings block", node);
      name = this.nameAt(start + offset, end, node);
      if (name === "") this.damaged("a property has no name", node);
      this.namesByOffset.set(offset, name);
    }
    return name;
  }

  /** Names should be ASCII. Any other byte becomes one character, so that it is written back. */
  private nameAt(start: number, blockEnd: number, node: TreeNode | undefined): string {
    const limit = Math.min(blockEnd, start + MAX_NAME_LENGTH + 1);
    const codes: number[] = [];
    for (let at = start; at < limit; at++) {
      if (this.bytes[at] === 0) return String.fromCharCode(...codes);
      codes.push(this.bytes[at]!);
    }
    const bound = limit === blockEnd ? "its block" : `${MAX_NAME_LENGTH} bytes`;
    return this.damaged(`a name does not end within ${bound}`, node);
  }

  private nextToken(node: TreeNode | undefined): number {
    for (;;) {
      this.tokenStart = this.at;
      const token = cellAt(this.bytes, this.take(4, node));
      if (token !== NOP) return token;
    }
  }

  /** Steps over `length` bytes and their padding, and returns where they start. */
  private take(length: number, node: TreeNode | undefined, property?: string): number {
    const start = this.at;
    if (start + length > this.layout.structure.end) {
      const what = property === undefined ? "the tree" : `'${property}', of ${length} bytes,`;
      this.damaged(`${what} runs past the end of the structure block`, node);
    }
    this.at += padded(length);
    return start;
  }

  private place(node: TreeNode | undefined): Place {
    return { ...this.origin, offset: this.tokenStart, ...(node && { node: pathOf(node) }) };
  }

  private damaged(problem: string, node: TreeNode | undefined): never {
    damaged(problem, this.place(node));
  }
}
