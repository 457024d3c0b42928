import { isIPv4 } from "node:net";
import {
  type BoardConsole,
  type Capture,
  type CaptureProgress,
  type CaptureTraceOptions,
  captureTrace,
} from "@ub/board-console/node";
import { type FlagValues, type Reporter, UsageError } from "@ub/cli";
import type { Diagnostic } from "@ub/diagnostics";
import { countOf } from "@ub/text";
import type { captureFlags } from "./capture-flags";
import { addressFlag, countFlag, timeFlag } from "./trace-options";

type CaptureFlags = FlagValues<typeof captureFlags>;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const MAX_SIZE = 512 << 20;
const MAX_RUNS = 1000;

export async function runCapture(flags: CaptureFlags, reporter: Reporter): Promise<void> {
  if (flags.output === "-") throw new UsageError("capture needs a file, to keep its log beside");
  const board = boardOf(flags);
  const options = optionsOf(flags);
  const interruption = new AbortController();
  // A second signal ends the process at once.
  for (const signal of SIGNALS) process.once(signal, () => interruption.abort());
  const captures = await captureTrace(board, flags.output, {
    ...options,
    signal: interruption.signal,
    onProgress: (now) => reporter.progress(describeProgress(now, options.runs), now.fraction),
    onCapture: (capture) => reporter.report([describeCapture(capture)]),
  });
  // Under --werror a warning ends the command, so none is reported before all runs are saved.
  reporter.report(captures.flatMap(({ diagnostics }) => diagnostics));
}

function boardOf({ serial, baud, tcp, exec }: CaptureFlags): BoardConsole {
  const ways = [serial, tcp, exec].filter((way) => way !== undefined);
  if (ways.length !== 1 || ways[0]!.trim() === "") {
    throw new UsageError(
      "capture needs one of --serial DEVICE, --tcp HOST:PORT and --exec COMMAND",
    );
  }
  if (serial !== undefined) return { serial, baud: boundedFlag("--baud", baud, 1e9) };
  if (baud !== undefined) throw new UsageError("--baud is only for --serial");
  if (exec !== undefined) return { command: exec };
  const [, bracketed, name, port] = /^(?:\[([^\]\s]+)\]|([^:\s]+)):(\d{1,5})$/.exec(tcp!) ?? [];
  const host = bracketed ?? name;
  if (host && Number(port) > 0 && Number(port) < 65536) return { host, port: Number(port) };
  throw new UsageError(`--tcp takes a host and a port, such as localhost:4000, not '${tcp}'`);
}

function optionsOf(flags: CaptureFlags): CaptureTraceOptions {
  const timeoutUs = timeFlag("--timeout", flags.timeout)!;
  if (timeoutUs < 1e5 || timeoutUs > 1e11) throw new UsageError("--timeout is from 100ms to a day");
  const command = flags.setup.find((one) => !/^[ -~]{1,250}$/.test(one.trim()));
  if (command !== undefined) {
    throw new UsageError(`--setup takes one line of up to 250 ASCII characters, not '${command}'`);
  }
  return {
    memory: memoryOf(flags),
    runs: boundedFlag("--runs", flags.runs, MAX_RUNS),
    ram: flags.ram === undefined ? undefined : addressFlag("--ram", flags.ram),
    zip: !flags["no-zip"],
    tftp: tftpOf(flags),
    setup: flags.setup,
    stopKeys: keysOf(flags["stop-keys"]),
    timeoutUs,
  };
}

function memoryOf({ address, size }: CaptureFlags): CaptureTraceOptions["memory"] {
  if (address === undefined && size === undefined) return undefined;
  if (address === undefined || size === undefined) {
    throw new UsageError("--address and --size go together");
  }
  const bytes = /^(0x)?[\da-f]{1,16}$/i.test(size) ? Number.parseInt(size, 16) : 0;
  if (bytes > 0 && bytes <= MAX_SIZE)
    return { address: addressFlag("--address", address), size: bytes };
  throw new UsageError(
    `--size is hexadecimal, from 1 to 0x${MAX_SIZE.toString(16)}, not '${size}'`,
  );
}

function tftpOf(flags: CaptureFlags): CaptureTraceOptions["tftp"] {
  const { "tftp-dir": folder, "tftp-server": server } = flags;
  if (server !== undefined && !isIPv4(server)) {
    throw new UsageError(`--tftp-server takes an IPv4 address, not '${server}'`);
  }
  if (folder !== undefined) return { folder, server };
  if (server === undefined) return undefined;
  throw new UsageError("--tftp-server needs --tftp-dir, the folder in which it stores files");
}

function keysOf(text: string | undefined): string | undefined {
  const keys = text?.replace(/\\x([0-7][\da-f])/gi, (_, code) =>
    String.fromCharCode(Number(`0x${code}`)),
  );
  if (keys === undefined || /^[^\r\n\u0080-\uffff]{1,64}$/.test(keys)) return keys;
  throw new UsageError("--stop-keys takes from 1 to 64 ASCII keys, without Enter");
}

function boundedFlag(name: string, text: string | undefined, most: number): number | undefined {
  const count = countFlag(name, text);
  if (count === undefined || count <= most) return count;
  throw new UsageError(`${name} is at most ${most}`);
}

function describeProgress({ activity, run, leftUs }: CaptureProgress, runs = 1): string {
  const which = runs > 1 ? `boot ${run} of ${runs}: ` : "";
  if (leftUs === undefined) return `${which}${activity}`;
  const seconds = Math.ceil(leftUs / 1e6);
  const left = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
  return `${which}${activity}, ${left} left,`;
}

function describeCapture(capture: Capture): Diagnostic {
  const { file, logFile, size, method, resumedBytes, refetchedBytes } = capture;
  const parts = [
    `saved ${countOf(size, "byte")} by ${method === "zip" ? "zip and md" : method}`,
    resumedBytes > 0 && `resumed after ${countOf(resumedBytes, "byte")}`,
    refetchedBytes > 0 && `fetched ${countOf(refetchedBytes, "damaged byte")} again`,
    `the console is in ${logFile}`,
  ];
  const message = parts.filter(Boolean).join("; ");
  return { code: "capture-saved", severity: "note", place: { file }, message };
}
