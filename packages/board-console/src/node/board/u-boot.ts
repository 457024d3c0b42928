// What we know of talking to U-Boot. What it prints for a log to keep is in ../../u-boot.ts.

/** Drops the line that is being typed, and ends `md`. An empty line would repeat the last command. */
export const CANCEL = "\x03";
export const ENTER = "\n";
export const CANCELLED = "<INTERRUPT>";

/** The first command at the prompt, since a traced U-Boot fills its buffer even while it waits. */
export const PAUSE = "trace pause";

type Sign =
  | "boot"
  | "crash"
  | "autoboot"
  | "kernel"
  | "kernelMessage"
  | "login"
  | "unknownCommand"
  | "version"
  | "notInstrumented"
  | "notStarted"
  | "uploaded";

export const SIGNS: Readonly<Record<Sign, RegExp>> = {
  /** A boot is under way. A line of `md` has too few characters to pass for a banner. */
  boot: /^(U-Boot (\w+ )?20\d\d\.\d\d\S* .*\(|trace: early enable at |DRAM: +\d)/,
  crash:
    /^("Synchronous Abort"|(data|prefetch) abort$|undefined instruction$|Unhandled exception|Resetting CPU|resetting \.\.\.)/,
  autoboot: /autoboot/i,
  kernel: /^Starting kernel/,
  kernelMessage: /^\[ *\d+\.\d{6}\]/,
  login: /(login|password): *$/i,
  unknownCommand: /^Unknown command '/m,
  version: /U-Boot|^Unknown command 'version'/m,
  notInstrumented: /make U-Boot with FTRACE/,
  notStarted: /Trace is disabled/,
  uploaded: /Bytes transferred = /,
};

/** The keys that an autoboot message asks for. A space does for any other, and harms nothing. */
export const STOP_KEYS: readonly (readonly [message: RegExp, keys: string])[] = [
  [/ctrl[+-]c/i, CANCEL],
  [/<?\besc\b/i, "\x1b\x1b"],
  [/['"<]([!-~])['">]/, "$1"],
];

/** The variables that a command sets beside its work. */
export const SIDE_EFFECTS = {
  zip: ["filesize"],
  tftpput: [
    "filesize",
    "fileaddr",
    "ethact",
    "ipaddr",
    "serverip",
    "netmask",
    "gatewayip",
    "dnsip",
  ],
} as const;

const HEX = String.raw`\s*=\s*0x([\da-f]+)`;
const SPAN = String.raw`\[\d+\]\s*\[(?:0x)?([\da-f]+)-(?:0x)?([\da-f]+)\]`;

/** The lines of `bdinfo`. */
export const BOARD_INFO: Readonly<Record<"banks" | "reserved" | "oldReserved" | "own", RegExp>> = {
  /** Start and size. */
  banks: new RegExp(String.raw`^(?:-> |mem ?)start${HEX}\s+(?:-> |mem ?)size${HEX}`, "gim"),
  /** First and last byte. */
  reserved: new RegExp(`reserved${SPAN}`, "gi"),
  /** Start and size, before v2021.07. */
  oldReserved: new RegExp(String.raw`reserved\.reg\[\w+\]\.base${HEX}\s+\.size${HEX}`, "gi"),
  /** Places that U-Boot uses, with their names. */
  own: new RegExp(`^(relocaddr|sp start|irq_sp|fdt_blob|new_fdt|TLB addr|FB base)${HEX}`, "gim"),
};
