// Files that are embedded at build time: see `assetImports` in tsup.base.ts.
declare module "*?raw" {
  const text: string;
  export default text;
}

declare module "*?inline" {
  const dataUrl: string;
  export default dataUrl;
}
