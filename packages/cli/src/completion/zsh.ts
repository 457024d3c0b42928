import { commonFlags, type Program, takesValue } from "../command";
import type { NamedFlag } from "../groups";
import {
  type Context,
  caseArms,
  contextsOf,
  type Offer,
  offerForOperand,
  offerForValue,
  quote,
  spellingsOf,
} from "./offers";

/** A script that works both under `eval` and as a file in `$fpath`. */
export function formatZshCompletion(program: Program): string {
  const { name, commands } = program;
  const contexts = contextsOf(program);
  const { flags } = contexts[0]!;
  const valued = flags.filter(([, flag]) => takesValue(flag)).flatMap(spellingsOf);
  const switches = flags.map(([, flag]) => (takesValue(flag) ? "" : (flag.short ?? ""))).join("");
  const listed = commands.map((command) => quote(`${command.name}:${command.summary}`));
  const joinable = commands.filter((command) => command.joinable).map((command) => command.name);
  const arms = contexts.map(
    (context) => [quote(context.name), `specs=(${lines(specsOf(context))})`] as const,
  );
  const common = Object.entries(commonFlags).flatMap(flagSpecs).map(quote);
  return `#compdef ${name}

_${name}_commands() {
  local -a listed=(${lines(listed)})
  if compset -P '*,'; then compadd -- ${joinable.join(" ")}; else _describe command listed; fi
}

_${name}() {
  local -a specs valued=(${valued.join(" ")})
  local command= word i
  # Flags may come before the command, and so may the cursor.
  for ((i = 2; i <= $#words; i++)); do
    word=$words[i]
    while [[ $word == -[${switches}]?* ]]; do word=-$word[3,-1]; done
    if ((\${valued[(Ie)$word]})); then ((i++))
    elif [[ $words[i] != -* ]]; then
      ((i == CURRENT)) || command=\${words[i]%%,*}
      break
    fi
  done
  case $command in
${caseArms(arms)}
  esac
  _arguments -s -S : '1: :_${name}_commands' $specs ${common.join(" ")}
}

if [[ $funcstack[1] == _${name} ]]; then _${name} "$@"; else compdef _${name} ${name}; fi
`;
}

function lines(words: readonly string[]): string {
  return words.map((word) => `\n      ${word}`).join("");
}

/** The arguments of `_arguments`, but for the flags that every command has. */
function specsOf({ flags, operands }: Context): string[] {
  return [
    ...flags.filter(([name]) => !(name in commonFlags)).flatMap(flagSpecs),
    ...operands.map((operand, i) => {
      const position = operand.endsWith("...") ? "*" : i + 2;
      return `${position}:${escapeSpec(operand)}:${actionOf(offerForOperand(operand))}`;
    }),
  ].map(quote);
}

function flagSpecs(named: NamedFlag): string[] {
  const [name, flag] = named;
  const spellings = spellingsOf(named);
  const excluded = flag.repeatable ? "*" : `(${spellings.join(" ")})`;
  const help = `[${escapeSpec(flag.help)}]`;
  const value = `:${escapeSpec(flag.value ?? name)}:${actionOf(offerForValue(flag))}`;
  return spellings.map((spelling) => {
    if (!takesValue(flag)) return `${excluded}${spelling}${help}`;
    return `${excluded}${spelling}${spelling.startsWith("--") ? "=" : "+"}${help}${value}`;
  });
}

function actionOf({ words, paths }: Offer): string {
  const files = paths === "folders" ? "_files -/" : paths && "_files";
  if (words.length === 0) return files ?? " ";
  return files ? `{compadd ${words.join(" ")}; ${files}}` : `(${words.join(" ")})`;
}

function escapeSpec(text: string): string {
  return text.replace(/[\\[\]:]/g, "\\$&");
}
