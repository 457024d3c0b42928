export { alignColumns, formatCount } from "./columns";
export { decodeText } from "./decode";
export { compareText } from "./order";
export { nearestNames } from "./suggest";
