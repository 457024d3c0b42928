import {
  booleanOption,
  checkShape,
  choiceArgument,
  fileOption,
  parseJson,
  refuseArgument,
  stringArgument,
  textOrBytesArgument,
} from "@ub/text";
import * as z from "zod/mini";
import type { MemberType } from "./model";
import { MEMBER_TYPES, memberTypeSchema } from "./model-json";

/** The types that a user sets in place of dtoc's guesses: the content of a `--types` file. */
export interface TypeOverrides {
  readonly version: 1;
  readonly members: readonly TypeOverride[];
}

/** The type of one property. */
export interface TypeOverride {
  /**
   * Limits it to the struct of the devices with this compatible string, which then has the member
   * even if no node sets it.
   */
  readonly compatible?: string;
  readonly property: string;
  readonly type: MemberType;
  /** Make the member an array even when each node has one value. */
  readonly array?: boolean;
  /**
   * For phandles with arguments: the target's property that counts them, such as `#reset-cells`.
   */
  readonly cells?: string;
}

/** Options of {@link parseTypeOverrides}. */
export interface ParseTypeOverridesOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
}

/** Reads {@link TypeOverrides} from JSON. */
export function parseTypeOverrides(
  input: Uint8Array | string,
  options: ParseTypeOverridesOptions = {},
): TypeOverrides {
  const name = z.string().check(z.refine((text) => text !== "", "must not be empty"));
  const override = z
    .strictObject({
      compatible: z.exactOptional(name),
      property: name,
      type: memberTypeSchema(),
      array: z.exactOptional(z.boolean()),
      cells: z.exactOptional(name),
    })
    .check(
      z.refine(
        ({ type, cells }) => !cells || type === "phandle",
        'has cells, so its type must be "phandle"',
      ),
      z.refine(
        ({ type, array }) => !array || type !== "bool",
        "is a bool, which cannot be an array",
      ),
    );
  const schema = z.strictObject({ version: z.literal(1), members: z.array(override) });
  return parseJson(textOrBytesArgument("input", input), schema, {
    wanted: "a file of types",
    file: fileOption(options),
    code: "bad-types",
    fix: 'follow the form {"version": 1, "members": [{"property": "mac-address", "type": "u8"}]}',
  });
}

/** Checks overrides that a program wrote, and that so did not pass {@link parseTypeOverrides}. */
export function typesArgument(types: TypeOverrides): TypeOverrides {
  checkShape("types", types, "{ version: 1, members }", ["members"]);
  if (!Array.isArray(types.members)) refuseArgument("types.members", "an array", types.members);
  const members = types.members.map((member: TypeOverride, i) => {
    const name = `types.members[${i}]`;
    checkShape(name, member, "{ property, type }", ["property", "type"]);
    stringArgument(`${name}.property`, member.property);
    stringArgument(`${name}.compatible`, member.compatible ?? "");
    stringArgument(`${name}.cells`, member.cells ?? "");
    booleanOption(`${name}.array`, member.array);
    return { ...member, type: choiceArgument(`${name}.type`, member.type, MEMBER_TYPES) };
  });
  return { version: 1, members };
}
