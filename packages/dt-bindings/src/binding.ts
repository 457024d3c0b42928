/** The type of a property's value. How many values a node has is for the node to say. */
export type PropertyType =
  | { readonly kind: "flag" }
  | { readonly kind: "string" }
  | { readonly kind: "integer"; readonly bits: 8 | 16 | 32 | 64; readonly signed: boolean }
  | {
      readonly kind: "phandle";
      /** The target's property that counts the arguments, such as `#reset-cells`, if it is known. */
      readonly cells?: string;
    };

/** A property that a binding describes. */
export interface BindingProperty {
  readonly type: PropertyType;
  /** Whether the type is a list, of whatever length. */
  readonly array: boolean;
  /** The binding that gives the type, as a path from the top of the bindings. */
  readonly file: string;
}

/** What the bindings say about the nodes with one compatible string. */
export interface Binding {
  /** The binding that lists the compatible string, as a path from the top of the bindings. */
  readonly file: string;
  /** By property name. One whose type is not stated, or stated in two ways, is left out. */
  readonly properties: ReadonlyMap<string, BindingProperty>;
}

/** Bindings by compatible string. One that no binding lists is left out. */
export type Bindings = ReadonlyMap<string, Binding>;
