import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";
import { decodeText } from "@ub/text";
import type * as z from "zod/mini";

/** Parses JSON against a schema. Each fault becomes an error that has the given code and fix. */
export function parseJson<T>(
  input: Uint8Array | string,
  schema: z.ZodMiniType<T>,
  file: string | undefined,
  problem: Pick<Diagnostic, "code" | "fix">,
): T {
  const refuse = (messages: readonly string[]) => {
    const place = file === undefined ? {} : { place: { file } };
    const errors = messages.map(
      (message): Diagnostic => ({ ...problem, severity: "error", ...place, message }),
    );
    return new DiagnosticError(errors);
  };
  let json: unknown;
  try {
    json = JSON.parse(decodeText(input));
  } catch (error) {
    throw refuse([`this is not JSON (${(error as Error).message})`]);
  }
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  throw refuse(
    result.error.issues.map((issue) => `${formatPath(issue.path)} ${describeIssue(issue)}`),
  );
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
