/** V8 optimises a function after it has run about this many bytes of bytecode, a few times over. */
const USUAL_BUDGET = 66 << 10;

let isSet = false;

/**
 * Makes V8 wait longer before it optimises. By default it spends as long again as a short run takes,
 * on code that is then hardly used. Later versions of Node lack the flag, and would complain of it.
 */
export function optimizeLess(times: number): void {
  if (!process.versions.node.startsWith("20.") || isSet) return;
  isSet = true;
  setBudget(times * USUAL_BUDGET);
  // The code cache is saved at the end, and serves only a V8 with the same flags.
  process.prependListener("exit", () => setBudget(USUAL_BUDGET));
}

/** `node:v8` has the same function, but loads all of Node's streams, which takes a tenth of a run. */
function setBudget(bytes: number): void {
  try {
    Reflect.set(process, "noDeprecation", true);
    const v8: typeof import("node:v8") = Reflect.get(process, "binding")("v8");
    v8.setFlagsFromString(`--interrupt-budget=${bytes}`);
  } catch {
    // Node's permission model forbids it, which costs only speed.
  }
}
