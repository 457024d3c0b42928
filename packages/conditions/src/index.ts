export { ALWAYS, Branches, MAYBE, type Reach, reachOf, type Test, within } from "./branches";
export { type OptionReader, PHASE_MARK, testCondition } from "./options";
export { and, not, or, type Truth } from "./truth";
export { reachOfVerdict, verdictOf } from "./verdict";
