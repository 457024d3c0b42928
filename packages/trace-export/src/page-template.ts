/// <reference path="../../../asset-imports.d.ts" />
import { escapeControls, escapeMarkup } from "@ub/text";
import font from "speedscope/dist/release/SourceCodePro-Regular.ttf-ILST5JV6.woff2?inline";
import fontLicense from "speedscope/dist/release/source-code-pro.LICENSE.md?raw";
import viewer from "speedscope/dist/release/speedscope-Y2522XSH.js?raw";
import viewerLicense from "speedscope/LICENSE?raw";
import loader from "../browser/load-profile.js?raw";

/** With this the browser itself keeps the page off the network. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; font-src data:; img-src data:";

/** speedscope's bundle carries no notices of its own for these. */
const VIEWER_PARTS = `speedscope includes preact, aphrodite, pako, protobuf.js, source-map, jfrview and
uint8array-json-parser, and the demanglers of GNU libiberty. Each is under its own licence;
see https://github.com/jlfwong/speedscope.`;

// `._442kfn` is the emoji on each tab, which is an empty box where there is no font for it.
const STYLE = `
* { margin: 0; padding: 0; }
html, body { height: 100%; overflow: hidden; line-height: 1; }
table { border-collapse: collapse; }
th { font: inherit; }
span._442kfn { display: none !important; }
body > div { height: calc(100vh - 26px) !important; }
footer {
  position: fixed; inset: auto 0 0; z-index: 9; display: flex; gap: 2em; padding: 0 10px;
  font: 12px/26px "Source Code Pro", monospace; background: #222; color: #eee;
}
footer p { flex: 1; }
footer summary { cursor: pointer; color: #bbb; }
footer pre, #no-webgl {
  position: fixed; inset: 20px 0 26px; z-index: 8; padding: 2em; overflow: auto;
  font: 13px/1.5 "Source Code Pro", monospace; white-space: pre-wrap; background: #fff; color: #222;
}
`;

/** Puts a speedscope file, given in chunks, into one page with the viewer. */
export function* pageChunks(
  title: string,
  note: string,
  profile: Iterable<string>,
): Generator<string> {
  const licenses = [
    `The viewer is speedscope.\n\n${viewerLicense}`,
    VIEWER_PARTS,
    `The font is Source Code Pro.\n\n${fontLicense}`,
  ];
  yield `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(escapeControls(title))}</title>
<link rel="icon" href="data:,">
<style>@font-face { font-family: "Source Code Pro"; src: url("${font}"); }${STYLE}</style>
</head>
<body>
<script>${viewer}</script>
<p id="no-webgl" hidden>This page needs WebGL, which is off in this browser. 'proftool flamegraph' draws a picture that needs none.</p>
<footer>
<p>${escapeMarkup(note)}</p>
<details><summary>Licences</summary><pre>${escapeMarkup(licenses.join("\n\n"))}</pre></details>
</footer>
<script>${loader}</script>
<script type="application/json" id="profile">`;
  // In JSON a `<` is always inside a string. Escaped, it cannot end the element.
  for (const chunk of profile) yield chunk.replaceAll("<", "\\u003c");
  yield "</script>\n</body>\n</html>\n";
}
