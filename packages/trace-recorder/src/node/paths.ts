import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** Where the recorder's C files are, as absolute paths. */
export interface RecorderPaths {
  /** The folder that holds `ub_trace.h`, for `-I`. */
  readonly includeDirectory: string;
  /** `ub_trace.c`: the freestanding recorder. */
  readonly source: string;
  /** `ub_trace_host.c`: the recorder for a Linux program. Compile it instead of `source`. */
  readonly hostSource: string;
}

/** All of the C files that can be compiled. */
export interface RecorderSources extends RecorderPaths {
  /** `ub_trace_packed.c`: the recorder with the packed form. Compile it instead of `source`. */
  readonly packedSource: string;
  /** `ub_sample.c`: the freestanding sampler, which needs neither recorder. */
  readonly samplerSource: string;
}

// The package finds itself by name, because its source and its build lie at different depths.
const manifest = createRequire(import.meta.url).resolve("@ub/trace-recorder/package.json");
const folder = join(dirname(manifest), "c");

/** The C files of this installed package. */
export const recorderPaths: RecorderSources = {
  includeDirectory: folder,
  source: join(folder, "ub_trace.c"),
  hostSource: join(folder, "ub_trace_host.c"),
  packedSource: join(folder, "ub_trace_packed.c"),
  samplerSource: join(folder, "ub_sample.c"),
};
