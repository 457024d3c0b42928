import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";
import type * as z from "zod/mini";
import { decodeText } from "./decode";
import { mayBeJsonObject, START_LENGTH } from "./start";

/** How to tell a user that a file is not the JSON that was wanted. */
export interface JsonRefusal {
  /** What it should have been, such as `a report`. */
  readonly wanted: string;
  readonly code: string;
  readonly fix: string;
  readonly file: string | undefined;
}

const MAX_FAULTS = 10;

/** Parses versioned JSON against its schema. Each fault becomes an error. */
export function parseJson<T>(
  input: Uint8Array | string,
  schema: z.ZodMiniType<T>,
  { wanted, code, fix, file }: JsonRefusal,
): T {
  const refusal = (causes: readonly string[]) => {
    const shared = {
      code,
      severity: "error",
      ...(file !== undefined && { place: { file } }),
      fix,
    } as const;
    return new DiagnosticError(
      causes.map(
        (cause): Diagnostic => ({ ...shared, message: `this is not ${wanted}: ${cause}` }),
      ),
    );
  };
  if (input.length >= START_LENGTH && !mayBeJsonObject(input)) {
    throw refusal(["it is not JSON that starts with an object"]);
  }
  const text = decodeText(input);
  if (text.trim() === "") throw refusal(["it is empty"]);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw refusal([`it is not JSON (${(error as Error).message})`]);
  }
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const { issues } = result.error;
  const version = valueAt(json, ["version"]);
  if (typeof version === "number" && issues.some(({ path }) => path[0] === "version")) {
    throw refusal([`it has version ${version}, which this release cannot read`]);
  }
  // A fault at the top marks a file of another kind, whose other faults are only noise.
  const topFault = issues.find(({ path }) => path.length <= 1);
  throw refusal(
    (topFault ? [topFault] : issues.slice(0, MAX_FAULTS)).map((issue) => {
      const fault = valueAt(json, issue.path) === undefined ? "is missing" : describeIssue(issue);
      return `${formatPath(issue.path)} ${fault}`;
    }),
  );
}

function valueAt(json: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | null)?.[key], json);
}

function formatPath(path: readonly PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`));
  return steps.join("").slice(1) || "the top level";
}

/** `zod/mini` leaves out its messages to stay small. */
function describeIssue(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return `must be of type ${issue.expected}`;
    case "invalid_value":
      return `must be ${issue.values.map((value) => JSON.stringify(value)).join(" or ")}`;
    case "unrecognized_keys":
      return `has no field called ${issue.keys.join(" or ")}`;
    case "custom":
      return issue.message;
    default:
      return "is not valid";
  }
}
