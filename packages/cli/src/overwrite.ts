import { statSync } from "node:fs";
import { UsageError } from "./command";

type Paths = readonly (string | undefined)[];

/** Refuses a run whose output is, under any name, one of its inputs. */
export function refuseOverwrite(outputs: Paths, inputs: Paths): void {
  const targets = new Set(outputs.map(identify));
  targets.delete(undefined);
  const input = targets.size > 0 && inputs.find((path) => targets.has(identify(path)));
  if (input) throw new UsageError(`the output would overwrite the input '${input}'`);
}

function identify(path: string | undefined): string | undefined {
  if (path === undefined || path === "-") return undefined;
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    // Reading or writing it will say what is wrong.
    return undefined;
  }
}
