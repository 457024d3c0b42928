/// <reference path="../../../asset-imports.d.ts" />
import { escapeMarkup } from "@ub/text";
import viewer from "../browser/main.ts?page";
import type { PageData } from "./data";

/** The whole page. By its policy the browser runs no other script, and makes no request. */
export function* documentChunks(data: PageData): Generator<string> {
  const { script, style, notices } = viewer;
  const policy = `default-src 'none'; script-src '${script.hash}'; style-src '${style.hash}'; img-src data:; base-uri 'none'; form-action 'none'`;
  yield `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(data.title)}</title>
<link rel="icon" href="data:,">
<style>${style.text}</style>
</head>
<body>
<p id="waiting">This page draws a function trace. If this stays, save the file and open it in a browser that runs scripts.</p>
<pre id="licences" hidden>${escapeMarkup(notices)}</pre>
<script type="application/json" id="data">`;
  // In JSON a `<` is always inside a string. Escaped, it cannot end the element.
  yield JSON.stringify(data).replaceAll("<", "\\u003c");
  yield `</script>\n<script>${script.text}</script>\n</body>\n</html>\n`;
}
