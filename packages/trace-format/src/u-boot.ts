import { plainName } from "@ub/text";

/** What we know of U-Boot's own tracer and code. Functions go by the names in its source. */
export const U_BOOT = {
  functions: {
    /** Moves the early records to the main buffer. Its exit is the first record written there. */
    handover: "initr_trace",
    /** Changes the address that offsets count from, between its own entry and exit. */
    relocation: "initr_reloc",
    threadCreate: "uthread_create",
    /** The outermost call of a thread. It never returns, but jumps to the main thread. */
    threadStart: "uthread_trampoline",
    /** Entered by one thread and left by the next, in a fixed round. */
    threadSwitch: "uthread_resume",
  },
  /** These leave by `longjmp`: after a trap that a probe expects, an EFI program, or a change of level. */
  jumpers: ["_exit_trap", "efi_exit", "entry_non_secure"],
  /** A whole capture ends inside one of these: the `trace` command, or what starts an OS. */
  pausers: ["do_trace", "bootm_run_states", "do_bootm_states"],
  options: {
    threads: "CONFIG_UTHREAD",
    bufferSize: "CONFIG_TRACE_BUFFER_SIZE",
    earlySize: "CONFIG_TRACE_EARLY_SIZE",
    depthLimit: "CONFIG_TRACE_CALL_DEPTH_LIMIT",
    earlyDepthLimit: "CONFIG_TRACE_EARLY_CALL_DEPTH_LIMIT",
  },
} as const;

/** Bootstage reads its clock inside these. */
export const MARK_FUNCTIONS: readonly string[] = ["bootstage_mark_name", "bootstage_error_name"];

/** The functions that ask for a mark. Any other mark has the name of its function. */
export const MARK_MAKERS: ReadonlyMap<string, readonly string[]> = new Map([
  ["board_init_f", ["initf_bootstage"]],
  ["board_init_r", ["initr_bootstage"]],
  ["usb_start", ["do_usb_start"]],
  ["eth_start", ["net_loop"]],
  ["bootp_start", ["bootp_request"]],
  ["bootp_stop", ["bootp_handler", "dhcp_handler"]],
  ["tftp_start", ["do_tftpb"]],
  ["tftp_done", ["do_tftpb"]],
  ["start_kernel", ["bootm_final", "announce_and_cleanup"]],
]);

/** Bootstage starts and stops adding up a time inside these. */
export const TIMER_FUNCTIONS: readonly string[] = ["bootstage_start", "bootstage_accum"];

/** The function that adds up each of bootstage's accumulated times. */
export const ACCUMULATORS: ReadonlyMap<string, string> = new Map([
  ["dm_f", "initf_dm"],
  ["dm_r", "initr_dm"],
  ["of_live", "initr_of_live"],
]);

export type WaitRole = "delay" | "poll" | "check" | "retrier" | "waiter";

/** How functions wait, by their names. The first row that matches counts. */
const WAIT_ROLES: readonly (readonly [WaitRole, RegExp])[] = [
  // All of the call is a wait, which its caller asked for.
  ["delay", /^_*([mnus]?delay|[mu]?sleep|nanosleep)(_[mnu]s)?$|_([mnu]delay|[mu]sleep)$/],
  ["delay", /^(usleep_range|early_delay|HAL_Delay)$/],
  ["poll", /^wait_for_bit(_|$)/],
  // Calling one of these again and again is a polling loop.
  ["check", /^(get_timer(_us(_long)?)?|get_ticks|timer_get_us|virtqueue_get_buf)$/],
  // So is calling anything again and again from one of these. A waiter's own time is a wait too.
  ["retrier", /^_+serial_(putc|getc)$/],
  ["waiter", /(^|_)(wait|poll|polling)(_|$)/],
  ["check", /(^|_)(status|ready|busy|done|completed|completion|pending|idle|tstc)(_|$)/],
];

export function waitRoleOf(name: string): WaitRole | undefined {
  const plain = plainName(name);
  return WAIT_ROLES.find(([, pattern]) => pattern.test(plain))?.[0];
}

/** What a function means to the reading of a trace. */
export type Role = keyof typeof U_BOOT.functions | "jumper";

const ROLES: ReadonlyMap<string, Role> = new Map([
  ...Object.entries(U_BOOT.functions).map(([role, name]) => [name, role as Role] as const),
  ...U_BOOT.jumpers.map((name) => [name, "jumper"] as const),
]);

/** A compiler's clone, such as `initr_reloc.lto_priv.0`, has the role of its original. */
export function roleOf(name: string): Role | undefined {
  return ROLES.get(plainName(name));
}

export function pausesTracing(name: string): boolean {
  return U_BOOT.pausers.some((pauser) => pauser === plainName(name));
}
