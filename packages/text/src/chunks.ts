const CHUNK_LENGTH = 1 << 16;

/** Joins many small pieces of text into chunks that are worth a write each. */
export function* joinChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  if (chunk !== "") yield chunk;
}
