import { gzipSync } from "node:zlib";
import { DiagnosticError } from "@ub/diagnostics";
import { readBlob, writeBlob } from "@ub/fdt";
import { loadTree } from "@ub/fdt/node";
import { refusal, runOk } from "@ub/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mutationsOf, SEED } from "./arbitraries";
import { cells } from "./blob-layouts";
import { outline, treeOf } from "./fixtures";

const SOURCE = "/dts-v1/; / { a = <1>; };";
const OUTLINE = ["/", "  a=00000001"];
const blob = writeBlob(treeOf("/ { a = <1>; };"));
/** As an ARM kernel starts, then the magic number as the code that reads a blob has it. */
const code = Buffer.concat([cells(0xa0e1, 0xa0e1, 0xd00dfeed), Buffer.alloc(51, 0xd0)]);
const join = (...parts: Uint8Array[]) => Buffer.concat(parts);

function androidTable(...entries: Uint8Array[]): Buffer {
  const header = cells(0xd7b7ab1e, 0, 32, 32, entries.length, 32, 2048, 1);
  return join(header, Buffer.alloc(32 * entries.length), ...entries);
}

test.each([
  ["a blob in gzip", gzipSync(blob), undefined],
  ["a blob that gzip only stored", gzipSync(blob, { level: 0 }), undefined],
  ["source in gzip", gzipSync(SOURCE), undefined],
  ["a blob after code", join(code, blob), "a binary.*offset 0x3f"],
  ["a blob within code", join(code, blob, code), "a binary.*offset 0x3f"],
  ["a blob after a compressed kernel", join(gzipSync(code), blob), "a binary"],
  ["a compressed binary", gzipSync(join(code, blob)), "a binary"],
  ["an Android table of one", androidTable(blob), "an Android table.*offset 0x40"],
])("%s is read", async (_, bytes, notice) => {
  const { tree, diagnostics } = await loadTree(bytes);
  expect(outline(tree)).toEqual(OUTLINE);
  expect(diagnostics).toMatchObject(
    notice ? [{ code: "blob-unwrapped", message: expect.stringMatching(notice) }] : [],
  );
});

test.each([
  ["xz", join(cells(0xfd377a58, 0x5a000004), code), "compressed with xz.*'xz -dc FILE'"],
  ["gzip, cut short", gzipSync(blob).subarray(0, 30), "gzip, and is damaged"],
  ["two blobs", join(code, blob, blob), "a binary that holds 2 blobs: 90 bytes at offset 0x3f, 90"],
  ["a table", androidTable(...Array(5).fill(blob)), "an Android table.* 5 blobs"],
  ["a table that hides one", androidTable(blob, gzipSync(blob)), "an Android table"],
  ["a packed table", androidTable(gzipSync(blob)), "an Android table.*mkdtimg"],
  ["a boot image", join(Buffer.from("ANDROID!"), code), "an Android boot image"],
])("%s is named", async (_, bytes, text) => {
  await expect(loadTree(bytes)).rejects.toThrow(new RegExp(`${text}.*\\[blob-wrapped\\]`));
});

test("readBlob names a wrapper, with a command that takes the blob out", () => {
  expect(refusal(() => readBlob(gzipSync(blob)))[0]?.message).toContain("gzip");
  const input = join(code, blob, code);
  const [, command] = /'(.*)'/.exec(refusal(() => readBlob(input))[0]!.fix!)!;
  const { stdoutBytes } = runOk("sh", ["-c", command!.replace("FILE", "-")], { input });
  expect(stdoutBytes).toEqual(Buffer.from(blob));
});

test("damage is placed by its offset in the whole file", async () => {
  const bytes = join(code, blob);
  bytes.writeUInt32BE(7, code.length + 0x40);
  await expect(loadTree(bytes)).rejects.toMatchObject({
    diagnostics: [{ code: "blob-unwrapped" }, { place: { offset: code.length + 0x40 } }],
  });
});

test("a wrapper with any bytes changed gives a tree or a diagnostic", async () => {
  const outcomes = new Set<string | undefined>();
  const check = fc.asyncProperty(
    mutationsOf([...androidTable(blob)], fc.nat(255)),
    async (bytes) => {
      const { diagnostics } = await loadTree(Uint8Array.from(bytes)).catch((error: unknown) => {
        if (error instanceof DiagnosticError) return error;
        throw error;
      });
      outcomes.add(diagnostics.at(-1)?.code);
    },
  );
  await fc.assert(check, { seed: SEED, numRuns: 500 });
  expect([...outcomes]).toEqual(
    expect.arrayContaining(["blob-unwrapped", "blob-wrapped", "blob-damaged"]),
  );
});
