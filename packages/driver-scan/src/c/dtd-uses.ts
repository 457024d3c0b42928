import type { SourceLine } from "@ub/kbuild";
import type { MemberShape } from "../driver-index";
import { findUsesOfUndefinedStructs } from "./member-uses";
import type { Passage } from "./preprocessor";
import { applyDtplatMacros, EITHER, HOLDER, PREFIX, readTokens } from "./source-tokens";
import { isIdentifier, splitTokens } from "./tokens";
import { shapeOfUse } from "./use-shape";

/** A place where code names a `dtd_` struct. The name is without that prefix. */
export interface Naming extends SourceLine {
  readonly struct: string;
  /** Whether the code defines the struct itself, which is then none of dtoc's. */
  readonly defines: boolean;
}

/** A place where code uses a member of one. */
export interface Reading extends SourceLine {
  readonly struct: string;
  readonly member: string;
  readonly shape: MemberShape;
}

/** What one file, with its headers, does with `dtd_` structs. */
export interface DtdUses {
  readonly namings: readonly Naming[];
  readonly readings: readonly Reading[];
}

/** Finds all that some configuration may compile, where `findMemberReads` wants to be sure. */
export function findDtdUses(passages: Iterable<Passage>): DtdUses {
  const inMacros: ReturnType<typeof readTokens> = [];
  function* notingMacros() {
    for (const passage of passages) {
      const { file, line, macro = "", reach } = passage;
      for (const text of reach.reached === false ? [] : splitTokens(`${macro} ;`)) {
        inMacros.push({ text, file, line, surelyCompiled: false });
      }
      yield passage;
    }
  }
  const code = readTokens(notingMacros());
  const tokens = [...code, ...applyDtplatMacros(inMacros)];
  const texts = tokens.map(({ text }) => text);
  const lineAt = (at: number) => ({ file: tokens[at]!.file, line: tokens[at]!.line });

  const namings: Naming[] = [];
  for (let at = 1; at < code.length; at++) {
    if (texts[at - 1] !== "struct") continue;
    for (const struct of structsIn(texts[at]!)) {
      namings.push({ struct, defines: texts[at + 1] === "{", ...lineAt(at) });
    }
  }

  const followed = findUsesOfUndefinedStructs(texts.slice(0, code.length), { inMacroCalls: true });
  const structsAt = new Map(followed.map(({ at, struct }) => [at, structsIn(struct)]));
  // In a macro's body, say, the type is not known. But with one struct in sight it must be that.
  const inSight = [...new Set(namings.map(({ struct }) => struct))];
  const readings: Reading[] = [];
  for (const [at, member] of texts.entries()) {
    const isHeld = texts[at - 2] === HOLDER && /^(\.|->)$/.test(texts[at - 1]!);
    const presumed = isHeld && inSight.length === 1 && isIdentifier(member) ? inSight : [];
    for (const struct of structsAt.get(at) ?? presumed) {
      readings.push({ struct, member, shape: shapeOfUse(texts, at), ...lineAt(at) });
    }
  }
  return { namings, readings };
}

function structsIn(token: string): string[] {
  const names = token.split(EITHER).filter((name) => name.startsWith(PREFIX));
  return names.map((name) => name.slice(PREFIX.length)).filter((name) => name !== "");
}
