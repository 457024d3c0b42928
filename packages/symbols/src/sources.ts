/** Where a function is defined. */
export interface SourcePlace {
  /** Its path from the top of the source tree; `path`, for a file outside that tree. */
  readonly file: string;
  /** The path on the machine that built it. */
  readonly path: string;
  /** 0 where the compiler gave none. */
  readonly line: number;
}

/** A place as the toolchain writes it. */
export interface SourceFrame {
  /** As the compiler recorded it, which is mostly a full path on the machine that built it. */
  readonly file: string;
  /** 0 where the compiler gave none. */
  readonly line: number;
}

/** The compiler's library and generated files lie outside the tree, but are a small part of a build. */
const TREE_SHARE = 0.95;

/** Gives each place its short path. The result is `undefined` if no place is known. */
export function placeSources(
  frames: readonly (SourceFrame | undefined)[],
): (SourcePlace | undefined)[] | undefined {
  const counts = new Map<string, number>();
  for (const frame of frames) if (frame) counts.set(frame.file, (counts.get(frame.file) ?? 0) + 1);
  if (counts.size === 0) return undefined;
  const files = Array.from(counts, ([given, count]) => ({ given, count, parts: partsOf(given) }));
  const top = findTop(files);
  const places = new Map(
    files.map(({ given, parts }) => {
      const isInside = top.length < parts.length && top.every((part, i) => part === parts[i]);
      const path = parts.join("/");
      return [given, { file: isInside ? parts.slice(top.length).join("/") : path, path }];
    }),
  );
  return frames.map((frame) => frame && { ...places.get(frame.file)!, line: frame.line });
}

/** A build in another folder leaves `..` in its paths. An absolute path starts with an empty part. */
function partsOf(path: string): string[] {
  const parts: string[] = [];
  for (const [i, part] of path.split(/[/\\]/).entries()) {
    const last = parts.at(-1);
    if (part === ".." && last && last !== "..") parts.pop();
    else if (part !== "." && (part !== "" || i === 0)) parts.push(part);
  }
  return parts;
}

/** The deepest folder that holds nearly all of the functions. */
function findTop(files: readonly { count: number; parts: readonly string[] }[]): string[] {
  const top: string[] = [];
  let inside = files.filter(({ parts }) => !isToolchain(parts));
  if (inside.length === 0) inside = [...files];
  const wanted = TREE_SHARE * inside.reduce((sum, { count }) => sum + count, 0);
  for (;;) {
    const depth = top.length;
    const counts = new Map<string, number>();
    inside = inside.filter(({ parts }) => parts.length > depth + 1);
    for (const { parts, count } of inside) {
      counts.set(parts[depth]!, (counts.get(parts[depth]!) ?? 0) + count);
    }
    const folder = [...counts].find(([, count]) => count >= wanted)?.[0];
    if (folder === undefined) return top;
    top.push(folder);
    inside = inside.filter(({ parts }) => parts[depth] === folder);
  }
}

/** In a small program these may outnumber its own functions. */
function isToolchain(parts: readonly string[]): boolean {
  return /^\/usr\/(include|lib)\/|(^|\/)(libgcc|sysdeps|newlib|csu)\//.test(parts.join("/"));
}
