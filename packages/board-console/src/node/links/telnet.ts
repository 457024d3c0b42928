// RFC 854. A telnet server opens with offers, and some wait for the answers.
const [SE, SB, WILL, WONT, DO, DONT, IAC] = [240, 250, 251, 252, 253, 254, 255];
const [BINARY, ECHO, NO_GO_AHEAD] = [0, 1, 3];
const AGREED: Readonly<Record<number, readonly number[]>> = {
  [WILL]: [BINARY, ECHO, NO_GO_AHEAD],
  [DO]: [BINARY, NO_GO_AHEAD],
};

/** Answers and removes telnet's commands, if the input opens with one. Other input is left alone. */
export async function* withoutTelnet(
  input: AsyncIterable<Uint8Array>,
  write: (bytes: Uint8Array) => void,
): AsyncGenerator<Uint8Array> {
  let isTelnet: boolean | undefined;
  let command: number[] = [];
  for await (const chunk of input) {
    isTelnet ??= chunk[0] === IAC && (chunk[1] ?? WILL) >= WILL && chunk[1] !== IAC;
    if (!isTelnet || (command.length === 0 && !chunk.includes(IAC))) {
      yield chunk;
      continue;
    }
    yield chunk.filter((byte) => {
      if (command.length === 0 && byte !== IAC) return true;
      command.push(byte);
      if (!isWhole(command)) return false;
      const [, verb, option] = command as [number, number, number];
      const answers = verb === WILL ? [DONT, DO] : [WONT, WILL];
      const agreed = AGREED[verb]?.includes(option);
      if (agreed !== undefined) write(Uint8Array.of(IAC, answers[Number(agreed)]!, option));
      command = [];
      return false;
    });
  }
}

function isWhole(command: readonly number[]): boolean {
  const [, verb] = command;
  if (verb === undefined) return false;
  if (verb === SB) return command.at(-1) === SE || command.length > 256;
  return verb < WILL || verb === IAC || command.length === 3;
}
