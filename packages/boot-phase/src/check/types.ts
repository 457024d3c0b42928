import type { Diagnostic, Severity } from "@ub/diagnostics";
import type { Phase } from "@ub/fdt";

/** One thing that one user lacks. A problem gathers the gaps that have one cause. */
export interface Gap {
  readonly severity: Severity;
  /** The path of the node that needs it. Absent where the phase's own code does, and in a note. */
  readonly consumer?: string | undefined;
  /** The property of that node. Absent where code searches for a device. */
  readonly property?: string | undefined;
  /** The path of the node that cannot serve. */
  readonly missing: string;
}

/** The changes that end a problem, also for what is further along its chain. */
export interface Remedy {
  /** The paths of the nodes to tag for the phase. */
  readonly tag: readonly string[];
  /** The paths of the nodes to give the status `okay`. */
  readonly enable: readonly string[];
  /** The options to set, by their full names. */
  readonly options: readonly string[];
  /** The path of the UART to name in `stdout-path`. */
  readonly console?: string;
}

/** Something that a phase needs and lacks, as a diagnostic with its facts as data. */
export interface PhaseProblem extends Diagnostic {
  readonly phase: Phase;
  /** What happens on the board. */
  readonly effect: string;
  readonly gaps: readonly Gap[];
  readonly remedy: Remedy;
}
