// Files that are embedded at build time: see scripts/bundling.
declare module "*?raw" {
  const text: string;
  export default text;
}

declare module "*?page" {
  /** The bundled code, its hashes for a content security policy, and the licences of all in it. */
  const page: Record<"script" | "style", { text: string; hash: string }> & { notices: string };
  export default page;
}
