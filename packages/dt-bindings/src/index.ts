export type { Binding, BindingProperty, Bindings, PropertyType } from "./binding";
