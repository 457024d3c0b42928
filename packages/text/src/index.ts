export {
  addressArgument,
  asBytes,
  booleanOption,
  bytesArgument,
  checkOptions,
  checkShape,
  choiceArgument,
  numberOption,
  refuseArgument,
  stringArgument,
  stringsArgument,
  textOrBytesArgument,
} from "./arguments";
export { joinChunks } from "./chunks";
export { alignColumns, formatCount, indentation } from "./columns";
export { type Compressor, findCompressor } from "./compressors";
export { csvText } from "./csv";
export { decodeText } from "./decode";
export { escapeControls, escapeDirections, escapeMarkup } from "./escape";
export { type FileKind, identifyFile } from "./file-kinds";
export { parseJson } from "./json";
export { blankLines, countLines, joinWrappedLines, lineFinder } from "./lines";
export { compareText } from "./order";
export { plainName } from "./plain-name";
export { countOf, describeChange, formatChange, formatDuration, formatShare } from "./quantities";
export { appendBytes, type ByteSource, readBytes, readView, sourceArgument } from "./source";
export { fileOption, filesArgument, folderOf, joinPath, readerArgument } from "./source-files";
export { mayBeJsonObject, START_LENGTH, startsAsBinary } from "./start";
export { nearestNames } from "./suggest";
export { cleanTerminalLine } from "./terminal";
export { moveTo } from "./typed-arrays";
