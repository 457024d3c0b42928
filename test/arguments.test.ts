// Types do not hold a JavaScript caller, so each export must refuse nonsense by the argument's name.
import { cpSync, readFileSync } from "node:fs";
import { Server, Socket } from "node:net";
import { join } from "node:path";
import { scratchFolder } from "@ub/testing";
import { readDump, readSymbols } from "@ub/trace-format";
import ts from "typescript";
import { expect, test, vi } from "vitest";
import { entriesOf, libraries, root } from "../scripts/workspace.mjs";
import { programOf } from "./type-check";

const entries = libraries.flatMap(entriesOf).map(({ specifier }) => specifier);
const listing = join(root, "test/entries.ts");
const program = programOf({ [listing]: entries.map((name) => `import "${name}";`).join("\n") });
const checker = program.getTypeChecker();

const NONSENSE = [
  ["42", 42, (type) => checker.isTypeAssignableTo(checker.getNumberType(), type)],
  ["a Promise", Promise.resolve(), (type) => type.flags & ts.TypeFlags.Unknown],
  ["{}", {}, takesEmptyObject],
];

const MEANT = [
  // `list.map(f)` passes an index as the second argument.
  "formatDiagnostic: options = 42",
  "phaseTag: tags = 42",
  // One number is a list of one.
  "encodeU32s: cells = 42",
  "encodeU64s: numbers = 42",
];

function takesEmptyObject(type) {
  if (type.isUnion()) return type.types.some(takesEmptyObject);
  const isOptional = ({ flags }) => flags & ts.SymbolFlags.Optional;
  const isObject = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  const isData = isObject && type.getCallSignatures().length === 0;
  return (type.flags & ts.TypeFlags.Unknown || isData) && type.getProperties().every(isOptional);
}

/** Good values by the names of their types, of the kinds that no export makes from others. */
function firstValues() {
  const example = (name) => readFileSync(join(root, "examples/trace", name));
  return {
    Diagnostic: { code: "mine", severity: "note", message: "text" },
    Dump: readDump(example("boot.trace")),
    ReadSource: () => undefined,
    SymbolTable: readSymbols(example("System.map")),
    Array: [],
    Iterable: [],
    ReadonlyArray: [],
    Uint8Array: example("boot.trace"),
  };
}

/**
 * Adds what the main entries return for the values at hand, until nothing new comes. So a new
 * library's types get good values too, for the arguments beside the one under test.
 */
async function goodValues() {
  const good = firstValues();
  const keep = (type, value) => {
    const name = nameOf(type);
    if (name && !name.startsWith("__") && value !== undefined) good[name] ??= value;
  };
  const mains = entries.filter((specifier) => !specifier.endsWith("/node"));
  const untried = new Set((await Promise.all(mains.map(functionsOf))).flat());
  for (let before = 0; before !== untried.size; ) {
    before = untried.size;
    for (const one of untried) {
      const { values, missing } = argumentsOf(one, good);
      if (missing.length > 0) continue;
      untried.delete(one);
      await errorOf(async () => {
        const result = await one.call(values);
        keep(one.resultType, result);
        for (const field of one.resultType.getProperties()) {
          keep(checker.getTypeOfSymbol(field), result[field.name]);
        }
      });
    }
  }
  return good;
}

const nameOf = (type) => (type.aliasSymbol ?? type.symbol)?.name;

function argumentsOf({ parameters, specifier }, good) {
  const values = parameters.map(({ type, optional }) =>
    optional ? undefined : goodValue(type, good, specifier),
  );
  const missing = parameters.filter(({ optional }, i) => !optional && values[i] === undefined);
  return { values, missing };
}

function goodValue(type, good, specifier) {
  const parts = type.isUnion() ? type.types : [type];
  const values = parts.map((part) => {
    if (part.isLiteral()) return part.value;
    if (part.flags & ts.TypeFlags.String) return specifier.endsWith("/node") ? good.file : "name";
    if (part.flags & ts.TypeFlags.Number) return 1;
    if (part.flags & ts.TypeFlags.BigInt) return 1n;
    return good[nameOf(part)];
  });
  return values.find((value) => value !== undefined);
}

/** An error may name an argument, or one of its fields, as it does an option. */
function namesOf({ name, type }) {
  const fields = type.flags & ts.TypeFlags.Object ? type.getProperties() : [];
  return [name, ...fields.map((field) => field.name)];
}

/** What a call throws, at once, in its promise or at its first result. */
async function errorOf(call) {
  try {
    const result = await call();
    await result?.next?.();
  } catch (error) {
    return error;
  }
}

async function functionsOf(specifier) {
  const library = await import(specifier);
  const { moduleSpecifier } = program.getSourceFile(listing).statements[entries.indexOf(specifier)];
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier));
  return symbols.flatMap((symbol) => {
    const type = checker.getTypeOfSymbol(symbol);
    const signature = [...type.getCallSignatures(), ...type.getConstructSignatures()].at(-1);
    if (!signature) return [];
    const parameters = signature.parameters.map((one) => ({
      // A parameter that is taken apart has no name in the source.
      name: one.name.startsWith("__") ? "\\w+" : one.name,
      type: checker.getTypeOfSymbol(one),
      optional: checker.isOptionalParameter(one.valueDeclaration),
    }));
    const isClass = type.getConstructSignatures().length > 0;
    const { name } = symbol;
    const call = (args) => (isClass ? new library[name](...args) : library[name](...args));
    const resultType = checker.getAwaitedType(signature.getReturnType());
    return { specifier, name, parameters, resultType, call };
  });
}

const good = await goodValues();

test("the libraries make good values for one another", () => {
  expect(Object.keys(good)).toEqual(expect.arrayContaining(["Diff", "Model", "TreeNode"]));
});

test.each(entries)("each export of %s names the argument that is nonsense", async (specifier) => {
  // An export that talks to a board must get nowhere with these arguments.
  const offline = () => expect.fail("the network was used");
  vi.spyOn(Socket.prototype, "connect").mockImplementation(offline);
  vi.spyOn(Server.prototype, "listen").mockImplementation(offline);

  good.file = join(scratchFolder(), "System.map");
  cpSync(join(root, "examples/trace/System.map"), good.file);
  const faults = [];
  for (const one of await functionsOf(specifier)) {
    const { name, parameters, call } = one;
    // Where there is no good value for an argument, the error may fairly be about that one.
    const { values, missing } = argumentsOf(one, good);
    for (const [i, parameter] of parameters.entries()) {
      const names = [parameter, ...missing].flatMap(namesOf).join("|");
      for (const [label, nonsense, isFine] of NONSENSE) {
        const title = `${name}: ${parameter.name} = ${label}`;
        if (isFine(parameter.type) || MEANT.includes(title)) continue;
        const error = await errorOf(() => call(values.with(i, nonsense)));
        if (new RegExp(`^(${names})\\b.* must `).test(error?.message)) continue;
        faults.push(`${title}: ${error?.message.slice(0, 80) ?? "no error"}`);
      }
    }
  }
  expect(faults).toEqual([]);
});
