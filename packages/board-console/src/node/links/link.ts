import { fail } from "@ub/diagnostics";

/** An open way to a board's console. */
export interface Link {
  /** What diagnostics call it. */
  readonly name: string;
  /** It ends, or throws, when the link is lost. */
  readonly input: AsyncIterable<Uint8Array>;
  write(bytes: Uint8Array): void;
  close(): Promise<void>;
  /** What to check if nothing comes, and if only noise does. */
  readonly advice: { readonly silent: string; readonly noisy: string };
  /** Why the input ended, if that is known. */
  explainEnd?(): Promise<string>;
}

/** For a link whose far end owns the serial port. */
export const REMOTE_ADVICE: Link["advice"] = {
  silent: "check that the board is on, and that no other client has its console",
  noisy: "set the server of the console to the board's baud rate",
};

export function refuseLink(name: string, cause: string, fix: string): never {
  fail({ code: "cannot-connect", place: { file: name }, message: `cannot connect: ${cause}`, fix });
}

export function refuseBusy(name: string, cause: string): never {
  fail({
    code: "port-busy",
    place: { file: name },
    message: `the port is busy: ${cause}`,
    fix: "close the terminal program that has it, since each would get only part of the output",
  });
}
