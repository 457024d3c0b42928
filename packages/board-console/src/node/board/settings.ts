/** How to treat a board. */
export interface Settings {
  /** How long it may be silent when it should not be. */
  readonly timeoutMs: number;
  /** What stops its autoboot, if its message does not say. */
  readonly stopKeys: string | undefined;
  /** Keeps a line of its console. */
  log(line: string): void;
  /** Tells the user what is being waited for. */
  announce(activity: string): void;
}
