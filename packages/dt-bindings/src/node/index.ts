export { loadBindings } from "./load-bindings";
