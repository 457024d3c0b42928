import type { Severity } from "@ub/diagnostics";
import type { Driver } from "@ub/driver-scan";
import type { SourceLine } from "@ub/kbuild";
import type { PhaseNode } from "../types";

/**
 * Why a node cannot serve: it has no `tag`, its `driver` is not built, its `status` is off, or
 * nothing gives its `name` as the console.
 */
export interface Lack {
  readonly kind: "tag" | "driver" | "status" | "name";
  readonly node: PhaseNode;
  /** For `driver`: one that would match it. */
  readonly driver?: Driver;
}

/** What happens on the board. */
export interface Effect {
  readonly severity: Severity;
  readonly text: string;
}

/** Something that a device, or the phase's own code, takes from another node. */
export interface Need {
  /** The node that has the property, or the device whose driver searches. None for the boot code. */
  readonly consumer?: PhaseNode | undefined;
  readonly property?: string | undefined;
  /** The call that asks, if it was found in the source. */
  readonly call?: (() => SourceLine & { readonly name: string }) | undefined;
  /** Any one of these will do. */
  readonly targets: readonly PhaseNode[];
  /** Whether a target has to be bound to a driver, or is only read, or has yet to be named as the console. */
  readonly wants: "device" | "node" | "console";
  readonly isForPins?: true;
  /** Nothing, if this lack does no harm or that cannot be told. */
  readonly effect: (lack: Lack) => Effect | undefined;
}
