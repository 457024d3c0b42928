import type { Shell } from "./shell";

/** Those of the variables that are set. */
export async function readVariables(
  shell: Shell,
  names: readonly string[],
): Promise<Map<string, string>> {
  const reply = await shell.ask(`printenv ${names.join(" ")}`);
  return new Map(
    Array.from(reply.matchAll(/^(\w+)=(.*)$/gm), ([, name, value]) => [name!, value!]),
  );
}

/** Does something that sets these variables beside its work, and puts them back as they were. */
export async function keepingVariables<T>(
  shell: Shell,
  names: readonly string[],
  work: () => Promise<T>,
): Promise<T> {
  const before = await readVariables(shell, names);
  const result = await work();
  const after = await readVariables(shell, names);
  for (const name of names.filter((one) => before.get(one) !== after.get(one))) {
    const value = before.get(name);
    // Between single quotes only these mean something to one of U-Boot's shells.
    if (value === undefined) await shell.ask(`setenv ${name}`);
    else if (!/['\\$]|[^ -~]/.test(value)) await shell.ask(`setenv ${name} '${value}'`);
  }
  return result;
}
