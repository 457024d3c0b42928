import { join } from "node:path";
import {
  type Command,
  defineCommand,
  type FlagValues,
  type Invocation,
  type Output,
  UsageError,
  writeOutputs,
} from "@ub/cli";
import { emitC, formatDepfile, type GeneratedFile } from "@ub/dtoc-emit-c";
import { modelFlags } from "./flags";
import { loadModel } from "./load-model";

const generateFlags = {
  ...modelFlags,
  output: { short: "o", value: "FILE", help: "Write everything to this one file, not to stdout" },
  "c-output-dir": { short: "c", value: "DIR", help: "Write the .c files here" },
  "h-output-dir": { short: "C", value: "DIR", help: "Write the headers here; else as -c" },
  depfile: { value: "FILE", help: "Write a make rule that lists the files that were read" },
} as const;

const structFlags = {
  ...generateFlags,
  "dtb-file": {
    short: "d",
    value: "FILE",
    help: "The devicetree, as a blob or source; only with --all-structs can it be left out",
  },
} as const;

type GenerateFlags = FlagValues<typeof structFlags>;

interface FileCommand {
  readonly name: string;
  readonly file: GeneratedFile["name"];
  readonly holds: string;
  /** Set if the file exists only with `-i`, or only without. */
  readonly instantiate?: boolean;
}

/** In the order that U-Boot's dtoc prints them for `all`. */
const FILE_COMMANDS: readonly FileCommand[] = [
  { name: "decl", file: "dt-decl.h", holds: "declarations of drivers, devices and uclasses" },
  { name: "device", file: "dt-device.c", holds: "the devices (with -i)", instantiate: true },
  { name: "platdata", file: "dt-plat.c", holds: "the devices (without -i)", instantiate: false },
  { name: "struct", file: "dt-structs-gen.h", holds: "a struct for each driver" },
  { name: "uclass", file: "dt-uclass.c", holds: "the uclasses (with -i)", instantiate: true },
];

export const generateCommands: readonly Command[] = [
  defineGenerate("all", "Write all the C files and headers", [
    "dtoc -d spl/u-boot-spl.dtb -p spl -c spl/dts -C include/generated all",
    "dtoc -d board.dts --filter -p tpl -i --srctree u-boot -c out --depfile out/dt.d all",
  ]),
  ...FILE_COMMANDS.map(({ name, file, holds, instantiate }) =>
    defineGenerate(name, `Write ${file}: ${holds}`, [
      `dtoc -d spl/u-boot-spl.dtb -p spl${instantiate ? " -i" : ""} -o ${file} ${name}`,
      ...(name === "struct"
        ? ["dtoc struct --all-structs -o include/generated/dt-structs-all.h"]
        : []),
    ]),
  ),
];

function defineGenerate(name: string, summary: string, examples: readonly string[]): Command {
  const details = [
    "Commands that write C can be joined by commas, as in struct,platdata.",
    "The C is for U-Boot v2021.07 and later.",
  ].join("\n");
  return defineCommand<typeof generateFlags | typeof structFlags>({
    name,
    summary,
    details,
    joinable: true,
    flags: name === "struct" ? structFlags : generateFlags,
    examples,
    run,
  });
}

async function run({ name, flags, reporter }: Invocation<typeof structFlags>): Promise<void> {
  // The header holds no values, so for a phase without of-platdata their faults must not stop it.
  const structsOnly = name === "struct" && flags["all-structs"];
  if (flags["dtb-file"] === undefined && !structsOnly)
    throw new UsageError(`${name} needs -d FILE`);
  const wanted = selectCommands(name.split(","), flags).map(({ file }) => ({
    file,
    path: pathOf(file, flags),
  }));
  const targets = [...new Set(wanted.map(({ path }) => path))];
  if (flags.depfile !== undefined && targets.includes("-")) {
    throw new UsageError("--depfile needs output files to name: give -c or -o");
  }

  const { model, inputs } = await loadModel(flags, reporter, { structsOnly });
  const contents = new Map(emitC(model).map((file) => [file.name, file.content]));
  const outputs = targets.map((path): Output => {
    const parts = wanted.filter((one) => one.path === path).map(({ file }) => contents.get(file));
    return { path, content: parts.join(""), makeFolders: flags.output === undefined };
  });
  if (flags.depfile !== undefined) {
    outputs.push({
      path: flags.depfile,
      content: formatDepfile(targets, inputs),
      makeFolders: true,
    });
  }
  await writeOutputs(...outputs.map((output) => ({ ...output, keepUnchanged: true })));
}

function selectCommands(names: readonly string[], flags: GenerateFlags): FileCommand[] {
  const applies = ({ instantiate = flags.instantiate }: FileCommand) =>
    instantiate === flags.instantiate;
  const named = [...new Set(names)].flatMap((name) =>
    FILE_COMMANDS.filter((one) => one.name === name),
  );
  const misfit = named.find((command) => !applies(command));
  if (misfit?.instantiate) throw new UsageError(`${misfit.name} needs -i`);
  if (misfit) throw new UsageError(`${misfit.name} cannot be used with -i: use device,uclass`);
  return names.includes("all") ? FILE_COMMANDS.filter(applies) : named;
}

function pathOf(file: string, flags: GenerateFlags): string {
  const { output, "c-output-dir": sources, "h-output-dir": headers = sources } = flags;
  if (output !== undefined && headers !== undefined) {
    throw new UsageError("give either -o, or -c and -C, but not both");
  }
  const folder = file.endsWith(".h") ? headers : sources;
  return folder === undefined || folder === "-" ? (output ?? "-") : join(folder, file);
}
