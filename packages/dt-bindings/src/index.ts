export type { Binding, BindingProperty, Bindings, PropertyType } from "./binding";
export { type BindingsResult, buildBindings } from "./build-bindings";
export type { BindingSource } from "./library";
