import type { Column } from "../../src/data";

/** Unpacks each column of a set. */
export async function readColumns<Key extends string>(
  columns: Readonly<Record<Key, Column>>,
): Promise<Record<Key, Float64Array>> {
  const read = Object.entries<Column>(columns).map(async ([key, column]) => [
    key,
    readNumbers(await inflate(column)),
  ]);
  return Object.fromEntries(await Promise.all(read));
}

async function inflate(base64: string): Promise<Uint8Array> {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function readNumbers(bytes: Uint8Array): Float64Array {
  const numbers = new Float64Array(bytes.length);
  let count = 0;
  let scale = 1;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i]!;
    numbers[count]! += (byte & 127) * scale;
    scale = byte < 128 ? 1 : scale * 128;
    if (byte < 128) count++;
  }
  return numbers.subarray(0, count);
}
