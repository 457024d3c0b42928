import { type Program, takesValue } from "../command";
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

/** A script for bash 3.2 and later. It needs nothing from the bash-completion package. */
export function formatBashCompletion(program: Program): string {
  const { name, commands } = program;
  const contexts = contextsOf(program);
  const joinable = commands.filter((command) => command.joinable);
  const arms = [
    [":0", assign({ words: commands.map((command) => command.name) })],
    [":,", assign({ words: joinable.map((command) => command.name) })],
    ...contexts.flatMap(placesOf),
  ] as const;
  return `# Completion of ${name} for bash.

# Sets words and paths for COMMAND:PLACE. A place is a flag that takes a value, the number of an
# operand, - for the flags, or a comma for a joined command. Fails for any other.
_${name}_offer() {
  words= paths=
  case $1 in
${caseArms(arms)}
    *) return 1 ;;
  esac
}

_${name}() {
  local command= flag= ended= count=0 words paths word prefix= i last
  local current line=\${COMP_LINE:0:COMP_POINT} typed=()
  # Bash breaks words at =, : and @, so join again those with no space between them.
  for ((i = 0; i <= COMP_CWORD; i++)); do
    word=\${COMP_WORDS[i]} last=$((\${#typed[@]} - 1))
    ((i == COMP_CWORD)) && word=\${line#"\${line%%[![:space:]]*}"}
    if ((i > 0)) && [[ $line != [[:space:]]* ]]; then typed[last]+=$word; else typed+=("$word"); fi
    line=\${line#*"$word"}
  done
  last=$((\${#typed[@]} - 1))
  current=\${typed[last]}

  for ((i = 1; i < last; i++)); do
    word=\${typed[i]}
    if [[ $flag ]]; then flag=
    elif [[ $word == -- && ! $ended ]]; then ended=1
    elif [[ $word == -?* && ! $ended ]]; then
      # In -qf, the last letter may take the next word; in -ofile, the first has its value.
      while [[ $word == -[!-]?* ]] && ! _${name}_offer "$command:\${word:0:2}"; do word=-\${word:2}; done
      _${name}_offer "$command:$word" && flag=$word
    elif [[ $command ]]; then count=$((count + 1))
    else command=\${word%%,*}
    fi
  done

  if [[ $flag ]]; then _${name}_offer "$command:$flag"
  elif [[ $current == --*=* && ! $ended ]]; then
    _${name}_offer "$command:\${current%%=*}"
    current=\${current#*=}
  elif [[ $current == -* && ! $ended ]]; then _${name}_offer "$command:-"
  elif [[ ! $command && $current == *,* ]]; then
    _${name}_offer :,
    prefix=\${current%,*}, current=\${current##*,}
  else _${name}_offer "$command:$count"
  fi

  COMPREPLY=()
  for word in $words; do [[ $word == "$current"* ]] && COMPREPLY+=("$prefix$word"); done
  # When no word fits, bash offers paths itself.
  [[ $paths == files ]] || compopt +o default 2>/dev/null
  [[ $paths != folders ]] || compopt -o dirnames 2>/dev/null
  return 0
}

complete -o default -F _${name} ${name}
`;
}

function placesOf({ name, flags, operands }: Context): [string, string][] {
  return [
    [`${name}:-`, assign({ words: flags.map(([long]) => `--${long}`) })],
    ...flags
      .filter(([, flag]) => takesValue(flag))
      .flatMap((named) =>
        spellingsOf(named).map((spelling): [string, string] => [
          `${name}:${spelling}`,
          assign(offerForValue(named[1])),
        ]),
      ),
    // Arms with one body are joined, so their order is lost and no two patterns may overlap.
    ...operands.map((operand, i): [string, string] => [
      `${name}:${operand.endsWith("...") ? `[${i}-9]|${name}:[1-9][0-9]*` : i}`,
      assign(offerForOperand(operand)),
    ]),
  ];
}

function assign({ words, paths }: Offer): string {
  return `words=${quote(words.join(" "))} paths=${paths ?? ""}`;
}
