import { isIPv4 } from "node:net";
import type { Diagnostic } from "@ub/diagnostics";
import {
  addressArgument,
  booleanOption,
  checkOptions,
  numberOption,
  refuseArgument,
  stringArgument,
  stringsArgument,
} from "@ub/text";
import { pathArgument } from "@ub/text/node";
import { MAX_MEMORY_BYTES } from "../../limits";
import type { Region } from "../board/memory";

/** Options of {@link captureTrace}. */
export interface CaptureTraceOptions {
  /** Fetch this memory in place of U-Boot's trace. */
  readonly memory?: { readonly address: bigint | number; readonly size: number } | undefined;
  /** Reset the board before each of so many captures. Several are numbered: `boot-1.trace`. */
  readonly runs?: number | undefined;
  /** RAM that is free, for twice the size of the dump. By default it is picked from `bdinfo`. */
  readonly ram?: bigint | number | undefined;
  /** Whether `md` may print what `zip` makes of the dump, where the board has it. On by default. */
  readonly zip?: boolean | undefined;
  /**
   * Send the dump with `tftpput`. `folder` is where the server stores what it is sent, and `server`
   * is its IPv4 address, by default the board's `serverip`.
   */
  readonly tftp?:
    | { readonly folder: string | URL; readonly server?: string | undefined }
    | undefined;
  /** Commands to run once the trace is paused, such as those that set the network up. */
  readonly setup?: readonly string[] | undefined;
  /** The keys that stop autoboot, if its message does not name them. */
  readonly stopKeys?: string | undefined;
  /** How long the board may be silent when it should not be. 10 s by default. */
  readonly timeoutUs?: number | undefined;
  /** Interrupts the capture, which keeps what it has. */
  readonly signal?: AbortSignal | undefined;
  /** Called often. */
  readonly onProgress?: ((progress: CaptureProgress) => void) | undefined;
  /** Called as each dump is saved. */
  readonly onCapture?: ((capture: Capture) => void) | undefined;
}

/** What a capture is doing. */
export interface CaptureProgress {
  /** Such as `waiting for the board`. */
  readonly activity: string;
  /** Counted from 1. */
  readonly run: number;
  /** While `md` prints: the share that has come, and the time that the rest will take. */
  readonly fraction?: number | undefined;
  readonly leftUs?: number | undefined;
}

/** A dump that has been saved. */
export interface Capture {
  readonly file: string;
  /** The console's text, less the output of `md`. */
  readonly logFile: string;
  readonly size: number;
  readonly method: "md" | "zip" | "tftpput";
  /** Bytes that an interrupted capture had left. */
  readonly resumedBytes: number;
  /** Bytes that were damaged on the way, and so were fetched again. */
  readonly refetchedBytes: number;
  readonly diagnostics: readonly Diagnostic[];
}

/** The options, checked. */
export interface Plan extends Pick<CaptureTraceOptions, "signal" | "onProgress" | "onCapture"> {
  readonly memory: Region | undefined;
  readonly runs: number | undefined;
  readonly ram: bigint | undefined;
  readonly zip: boolean;
  readonly tftp: { readonly folder: string; readonly server: string | undefined } | undefined;
  readonly setup: readonly string[];
  readonly stopKeys: string | undefined;
  readonly timeoutMs: number;
}

const MAX_RUNS = 1000;
/** The shortest command line of any board is 256 characters. */
const COMMAND = /^[ -~]{1,250}$/;

export function planOf(options: CaptureTraceOptions): Plan {
  checkOptions(options);
  const { memory, ram, tftp, stopKeys, signal, onProgress, onCapture } = options;
  for (const [name, value] of Object.entries({ onProgress, onCapture })) {
    if (value != null && typeof value !== "function") {
      refuseArgument(`options.${name}`, "a function", value);
    }
  }
  if (signal != null && typeof signal.addEventListener !== "function") {
    refuseArgument("options.signal", "an AbortSignal", signal);
  }
  const timeoutUs = numberOption("options.timeoutUs", options.timeoutUs, {
    least: 1000,
    most: 1e11,
  });
  return {
    memory: memory == null ? undefined : regionOption(memory),
    runs: numberOption("options.runs", options.runs, { least: 1, most: MAX_RUNS, whole: true }),
    ram: ram == null ? undefined : addressArgument("options.ram", ram),
    zip: booleanOption("options.zip", options.zip) ?? true,
    tftp: tftp == null ? undefined : tftpOption(tftp),
    setup: stringsArgument("options.setup", options.setup).map((command, i) =>
      matching(
        `options.setup[${i}]`,
        command.trim(),
        COMMAND,
        "one line of up to 250 ASCII characters",
      ),
    ),
    // With Enter among them, the keys would be run as a command at the prompt.
    stopKeys:
      stopKeys == null
        ? undefined
        : matching(
            "options.stopKeys",
            stopKeys,
            /^[^\r\n\u0080-\uffff]{1,64}$/,
            "up to 64 ASCII keys, without Enter",
          ),
    timeoutMs: (timeoutUs ?? 10e6) / 1000,
    signal: signal ?? undefined,
    onProgress,
    onCapture,
  };
}

function regionOption({ address, size }: NonNullable<CaptureTraceOptions["memory"]>): Region {
  const range = { least: 1, most: MAX_MEMORY_BYTES, whole: true };
  return {
    address: addressArgument("options.memory.address", address),
    size:
      numberOption("options.memory.size", size, range) ??
      refuseArgument("options.memory.size", "a number", size),
  };
}

function tftpOption({ folder, server }: NonNullable<CaptureTraceOptions["tftp"]>): Plan["tftp"] {
  if (server != null && !isIPv4(stringArgument("options.tftp.server", server))) {
    refuseArgument("options.tftp.server", "an IPv4 address", server);
  }
  return { folder: pathArgument("options.tftp.folder", folder), server: server ?? undefined };
}

function matching(name: string, value: unknown, pattern: RegExp, wanted: string): string {
  const text = stringArgument(name, value);
  return pattern.test(text) ? text : refuseArgument(name, wanted, value);
}
