import { type Command, type Program, UsageError } from "../command";
import { writeOutputs } from "../output";
import { formatBashCompletion } from "./bash";
import { formatZshCompletion } from "./zsh";

/** Adds the command that prints a program's completion script. */
export function withCompletion(given: Program): Program {
  const { name } = given;
  const completion: Command = {
    name: "completion",
    summary: "Print the script that makes Tab complete commands, flags and values",
    details: "Put one of these lines in ~/.bashrc, or in ~/.zshrc after compinit.",
    operands: ["bash|zsh"],
    flags: {},
    examples: [`eval "$(${name} completion bash)"`, `eval "$(${name} completion zsh)"`],
    async run({ operands: [shell] }) {
      if (shell !== "bash" && shell !== "zsh") {
        throw new UsageError(`the shell is bash or zsh, not '${shell}'`);
      }
      const format = shell === "bash" ? formatBashCompletion : formatZshCompletion;
      await writeOutputs({ path: "-", content: format(program) });
    },
  };
  const program = { ...given, commands: [...given.commands, completion] };
  return program;
}
