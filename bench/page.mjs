// Times a page from `proftool view` in Chromium, without a GPU.
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const RUNS = 5;
const files = process.argv.slice(2);
if (files.length === 0) {
  console.error("Usage: node bench/page.mjs PAGE.html...");
  process.exit(2);
}

/** Runs in the page: the milliseconds until the summary is drawn, and then for each key. */
function timeSteps(keys) {
  const drawn = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  async function run() {
    while (!document.querySelector("main")) await drawn();
    await drawn();
    const times = [performance.now()];
    for (const key of keys) {
      const start = performance.now();
      dispatchEvent(new KeyboardEvent("keydown", { key }));
      await drawn();
      times.push(performance.now() - start);
    }
    return times;
  }
  self.timed = run();
}

const { chromium } = createRequire(new URL("../packages/testing/", import.meta.url))(
  "playwright-core",
);
const args = ["--disable-gpu", "--disable-background-networking"];
const browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args });
console.log("| Page | Size | Opens | Timeline | A zoom | Flame graph | Table |");
console.log(`| --- |${" ---: |".repeat(6)}`);
for (const file of files) {
  const runs = [];
  for (let run = 0; run < RUNS; run++) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    await page.addInitScript(timeSteps, ["2", "w", "3", "4"]);
    await page.goto(pathToFileURL(file).href);
    runs.push(await page.evaluate(() => self.timed));
    await page.close();
  }
  const median = (step) => runs.map((times) => times[step]).sort((a, b) => a - b)[RUNS >> 1];
  const cells = runs[0].map((_, step) => `${(median(step) / 1000).toFixed(2)} s`);
  console.log(`| ${file} | ${Math.round(statSync(file).size / 1000)} KB | ${cells.join(" | ")} |`);
}
await browser.close();
