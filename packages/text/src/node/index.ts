export { isStream, pathArgument, streamArgument } from "./arguments";
