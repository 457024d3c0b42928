export type { Binding, BindingProperty, Bindings, PropertyType } from "./binding";
export { type BuiltBindings, buildBindings } from "./build-bindings";
export type { BindingSource } from "./library";
