import { defineCommand, inputName, readInput, runProgram, writeOutputs } from "@ub/cli";
import { fail } from "@ub/diagnostics";

const output = { short: "o", value: "FILE", default: "-", help: "Where to write" } as const;
const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

const echo = (name) =>
  defineCommand({
    name,
    summary: "Print the command line",
    operands: ["[WORD]"],
    joinable: true,
    flags: {
      format: { short: "f", choices: ["a", "b"], default: "a", help: "A choice" },
      tag: { value: "TAG", repeatable: true, help: "A list" },
      unread: { value: "FILE", default: "default", help: "An input that a library would open" },
      to: output,
      quick: { short: "q", help: "A switch" },
    },
    examples: [`sample ${name} -q`],
    run: ({ name, flags, operands }) =>
      writeOutputs({ path: flags.to, content: JSON.stringify({ name, ...flags, operands }) }),
  });

const copy = defineCommand({
  name: "copy",
  summary: "Copy a file",
  operands: ["IN"],
  flags: {
    output: { short: "o", value: "FILE", required: true, repeatable: true, help: "A copy" },
    warn: { help: "Warn first" },
  },
  examples: ["sample copy a -o b"],
  async run({ flags, operands: [input], reporter }) {
    const content = readInput(input, 1 << 20);
    const place = { file: inputName(input) };
    if (flags.warn) reporter.report([{ code: "odd", severity: "warning", place, message: "odd" }]);
    await writeOutputs(...flags.output.map((path) => ({ path, content, keepUnchanged: true })));
  },
});

const stream = defineCommand({
  name: "stream",
  summary: "Write lines, then end as told",
  flags: {
    output,
    end: { choices: ["never", "late", "refusal", "bug"], required: true, help: "How" },
    overlap: { help: "Write in the background" },
  },
  examples: ["sample stream --end never"],
  async run({ flags, reporter }) {
    function* lines() {
      do {
        yield "line\n".repeat(1000);
        pause(5);
      } while (flags.end === "never");
      if (flags.end === "late") {
        pause(1200);
        reporter.progress("writing", 0.5);
      }
      if (flags.end === "bug") throw new TypeError("oops");
      fail({ code: "bad", message: "it is bad" });
    }
    await writeOutputs({ path: flags.output, content: lines(), inBackground: flags.overlap });
  },
});

const commands = [echo("echo"), echo("say"), copy, stream];
runProgram({ name: "sample", version: "1.2.3", summary: "A sample", commands });
