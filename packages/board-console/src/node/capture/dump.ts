import { type Diagnostic, fail } from "@ub/diagnostics";
import { countOf } from "@ub/text";
import type { TraceCounters } from "../../log/boots";
import { parseConsoleLog } from "../../log/parse";
import { hex } from "../../u-boot";
import { findFreeRam, placeIn, without } from "../board/free-ram";
import type { Region } from "../board/memory";
import type { Shell } from "../board/shell";
import { SIGNS } from "../board/u-boot";
import { readVariables } from "../board/variables";
import type { Plan } from "./options";

/** Memory that is ready to be fetched. */
export interface Prepared extends Region {
  /** As much free RAM again, for `zip`. */
  readonly spare: bigint | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

const RECORD_BYTES = 12;
/** The longest header, and the room that `trace calls` leaves unused. */
const EXTRA_BYTES = 64;

/** Has the board write its paused trace to free RAM. What it says on the way goes to the log. */
export async function prepareTrace(shell: Shell, { ram }: Plan): Promise<Prepared> {
  const counters = await readCounters(shell);
  await shell.ask("bootstage report");
  const room = (counters.records * RECORD_BYTES + EXTRA_BYTES + 4095) & -4096;
  const free = await findFreeRam(shell, counters.bufferAddress);
  const both = ram ?? placeIn(free, 2 * room);
  const address = both ?? placeIn(free, room) ?? (await useLoadAddress(shell, counters, room));
  const command = `trace calls ${hex(address)} ${hex(room)}`;
  const reply = await shell.ask(command, { slow: true });
  const list = recordingIn(reply).lists[0];
  if (!list || list.neededSize !== undefined) {
    const message = `'${command}' did not write the whole trace, and said '${reply.split("\n", 1)[0]}'`;
    fail({ code: "command-failed", place: shell.place, message, fix: "try it by hand" });
  }
  return {
    address,
    size: list.size,
    spare: both === undefined ? undefined : both + BigInt(room),
    diagnostics: describeOverflow(shell, counters),
  };
}

/** Memory that the user named. U-Boot's own counters would be of another recording. */
export async function prepareMemory(shell: Shell, memory: Region, plan: Plan): Promise<Prepared> {
  await shell.ask("bootstage report");
  const taken = [{ start: memory.address, end: memory.address + BigInt(memory.size) }];
  const free =
    plan.ram === undefined
      ? await findFreeRam(shell, undefined)
      : [{ start: plan.ram, end: plan.ram + BigInt(memory.size + 8192) }];
  return { ...memory, spare: placeIn(without(free, taken), memory.size), diagnostics: [] };
}

async function readCounters(shell: Shell): Promise<TraceCounters> {
  const reply = await shell.ask("trace stats");
  const { counters } = recordingIn(reply);
  const refuse = (message: string, fix: string) =>
    fail({ code: "no-tracing", place: shell.place, message, fix });
  if (SIGNS.notInstrumented.test(reply)) {
    refuse("this U-Boot was built without FTRACE=1", "clean the build, and run 'make FTRACE=1'");
  }
  if (SIGNS.notStarted.test(reply)) {
    refuse(
      "this U-Boot's trace never started",
      "raise CONFIG_TRACE_BUFFER_SIZE; the boot messages say how far",
    );
  }
  if (!counters) {
    return refuse(
      "this U-Boot has no tracing",
      "build it with CONFIG_TRACE, CONFIG_CMD_TRACE and 'make FTRACE=1', or fetch other memory with --address and --size",
    );
  }
  if (counters.records > 0) return counters;
  return refuse(
    "the trace is empty",
    "run 'trace resume' and what you want traced, or reset the board with --runs 1",
  );
}

/** For a board without `bdinfo`. All that U-Boot itself uses is near its trace buffer, or above. */
async function useLoadAddress(shell: Shell, { bufferAddress }: TraceCounters, room: number) {
  const digits = (await readVariables(shell, ["loadaddr"])).get("loadaddr");
  const address =
    /^(0x)?[\da-f]{1,16}$/i.test(digits ?? "") && BigInt(digits!.replace(/^(0x)?/i, "0x"));
  if (address !== false && address + BigInt(4 * room) < (bufferAddress ?? 0n)) return address;
  return fail({
    code: "no-free-ram",
    place: shell.place,
    message: `the board reports no free RAM for a dump of ${countOf(room, "byte")}`,
    fix: "give an address with --ram",
  });
}

function describeOverflow(shell: Shell, { droppedRecords }: TraceCounters): Diagnostic[] {
  if (droppedRecords === 0) return [];
  return [
    {
      code: "capture-overflowed",
      severity: "warning",
      place: shell.place,
      message: `the board's buffer was full, and ${countOf(droppedRecords, "later record")} did not fit`,
      fix: "raise CONFIG_TRACE_BUFFER_SIZE; waiting at the prompt fills it too, which --runs 1 avoids",
    },
  ];
}

function recordingIn(reply: string) {
  return parseConsoleLog(reply).boots[0]!.recordings[0]!;
}
