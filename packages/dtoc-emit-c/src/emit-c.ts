import type { Model } from "@ub/dtoc-model";
import { checkShape } from "@ub/text";
import { emitDecl } from "./files/decl";
import { emitDevice } from "./files/device";
import { emitPlat } from "./files/plat";
import { emitStructs } from "./files/structs";
import { emitUclass } from "./files/uclass";

/** One file of C, under the name that U-Boot's build expects. */
export interface GeneratedFile {
  readonly name: "dt-structs-gen.h" | "dt-decl.h" | "dt-plat.c" | "dt-device.c" | "dt-uclass.c";
  readonly content: string;
}

/**
 * Prints a model as C: the two headers, then `dt-plat.c`, or for a model that instantiates,
 * `dt-device.c` and `dt-uclass.c`.
 */
export function emitC(model: Model): GeneratedFile[] {
  checkShape("model", model, "a Model", ["devices", "structs", "uclasses", "instantiate"]);
  const headers: GeneratedFile[] = [
    { name: "dt-structs-gen.h", content: emitStructs(model) },
    { name: "dt-decl.h", content: emitDecl(model) },
  ];
  if (!model.instantiate) return [...headers, { name: "dt-plat.c", content: emitPlat(model) }];
  return [
    ...headers,
    { name: "dt-device.c", content: emitDevice(model) },
    { name: "dt-uclass.c", content: emitUclass(model) },
  ];
}
