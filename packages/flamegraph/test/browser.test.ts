import { buildStacks, parseFolded, renderFlameGraph } from "@ub/flamegraph";
import { awkwardNames, captureOfOutline, needs, openInBrowser, withSources } from "@ub/testing";
import { expect, test } from "vitest";
import { treeOf } from "./trees";

const STACKS = parseFolded(
  `
boot;scan;scan;bind 300000
boot;scan;bind 200000
boot;clock;delay 499000
boot;tiny 900
boot;tiny;speck 100
`,
  { unit: "us" },
);

const frame = (page, name) => page.locator(`.frames [aria-label="${name}"] rect`).first();
const widthOf = async (page, name) => Math.round((await frame(page, name).boundingBox()).width);
const namesOf = (page, selector) =>
  page.locator(selector).evaluateAll((all) => all.map((g) => g.getAttribute("aria-label")));

test("zoom, tooltips and the window's size", async (context) => {
  needs(context, "chromium");
  const { page, problems } = await openInBrowser("graph.svg", renderFlameGraph(STACKS));
  expect(await widthOf(page, "scan")).toBe(583);
  expect(await frame(page, "speck").count()).toBe(0);

  await frame(page, "clock").hover();
  expect(await page.locator(".tooltip text").allTextContents()).toEqual([
    "clock",
    "499 ms (49.9%), self 0 us",
  ]);

  await frame(page, "scan").click();
  expect(await namesOf(page, ".frames .outer")).toEqual(["boot", "all"]);
  expect(await namesOf(page, ".frames g:not(.outer)")).toEqual(["scan", "scan", "bind", "bind"]);
  expect(await widthOf(page, "bind")).toBe(700);

  await page.getByText("Reset zoom").click();
  await frame(page, "tiny").dispatchEvent("click");
  expect(await widthOf(page, "speck")).toBe(116);

  await page.keyboard.press("Escape");
  await page.setViewportSize({ width: 832, height: 600 });
  await expect.poll(() => widthOf(page, "scan"), { timeout: 20_000 }).toBe(399);
  expect(problems).toEqual([]);
});

test("search marks frames, and counts each moment once", async (context) => {
  needs(context, "chromium");
  const { page, problems } = await openInBrowser("graph.svg", renderFlameGraph(STACKS));
  const found = async () => [await namesOf(page, ".match"), await page.textContent(".found")];
  await page.keyboard.type("/SCAN");
  expect(await found()).toEqual([["scan", "scan"], "Matches cover 50.0% of the whole"]);
  await page.fill("input", "^(bind|delay)$");
  expect(await found()).toEqual([["bind", "bind", "delay"], "Matches cover 99.9% of the whole"]);
  await page.fill("input", "(");
  expect(await found()).toEqual([[], "No match"]);
  await page.keyboard.press("Escape");
  expect(await found()).toEqual([[], ""]);
  expect(problems).toEqual([]);
});

test("the script draws what the still picture shows, and names stay text in both", async (context) => {
  needs(context, "chromium");
  const names = [...awkwardNames, "bell\x07\uffff"];
  const tree = treeOf(
    captureOfOutline(names.map((name, i) => `${" ".repeat(i)}${name} 9`).join("\n")),
  );
  const title = "</title><script>alert(1)</script>\x00";
  const svg = renderFlameGraph(buildStacks(tree, "timing"), { title });
  const { page, problems } = await openInBrowser("graph.svg", svg);
  const [live, still] = await page.evaluate((source) => {
    const parsed = new DOMParser().parseFromString(source, "image/svg+xml");
    return [document, parsed].map((root) =>
      Array.from(root.querySelectorAll(".frames g"), (group) => [
        group.querySelector("text")?.textContent,
        ...["x", "y", "width"].map((key) =>
          (+group.querySelector("rect")!.getAttribute(key)!).toFixed(1),
        ),
      ]),
    );
  }, svg);
  expect(live.map(([label]) => label)).toEqual(["all", ...awkwardNames, "bell\\x07\\xffff"]);
  expect(live).toEqual(still);
  expect(await page.textContent(".title")).toBe("</title><script>alert(1)</script>\\x00");
  expect(problems).toEqual([]);
});

test("a tooltip has the source line, and a zoom adds shares of its frame", async (context) => {
  needs(context, "chromium");
  const capture = captureOfOutline("boot 600\n  scan 100\n    bind 300");
  const tree = treeOf(withSources(capture, ["boot.c:1", "dm/scan.c:2", "dm/<b>.c:3"]));
  const { page, problems } = await openInBrowser(
    "graph.svg",
    renderFlameGraph(buildStacks(tree, "timing")),
  );
  await frame(page, "scan").click();
  await frame(page, "bind").hover();
  expect((await page.locator(".tooltip text").allTextContents()).slice(2)).toEqual([
    "75.0% of scan",
    "dm/<b>.c:3",
  ]);
  await page.keyboard.type("/bind");
  expect(await page.textContent(".found")).toBe("Matches cover 30.0% of the whole, 75.0% of scan");
  expect(problems).toEqual([]);
});
