// Loaded on demand, so that only `check` pays to compile the readers of Makefiles and of C.
export { checkDrivers } from "@ub/dtoc-model";
