import {
  awkwardNames,
  captureOfOutline,
  captureOfRecursion,
  needs,
  openInBrowser,
} from "@ub/testing";
import { renderPage } from "@ub/trace-export";
import { describe, expect, test } from "vitest";
import {
  BOOT,
  busyTrace,
  reportedTimes,
  schemaErrors,
  speedscopeEvents,
  textOf,
  timesOf,
  traceOf,
} from "./traces";

const bootTrace = traceOf(captureOfOutline(BOOT));

async function pageOf(trace, options = {}) {
  const { html: chunks, diagnostics } = await renderPage(trace, options);
  const html = textOf(chunks);
  const file = JSON.parse(/id="profile">(.*?)<\/script>/s.exec(html)![1]);
  expect(schemaErrors(file)).toEqual([]);
  return { html, diagnostics, file, names: file.profiles.map(({ name }) => name) };
}

describe("renderPage", () => {
  test("keeps every call up to the limit, and the licences", async () => {
    const { html, diagnostics, file, names } = await pageOf(bootTrace, { maxCalls: 9 });
    expect([diagnostics, names]).toEqual([[], ["boot.trace"]]);
    expect(speedscopeEvents(file)).toHaveLength(18);
    expect(html).toContain("Copyright (c) 2018 Jamie Wong");
    expect(html).toContain("SIL OPEN FONT LICENSE");
  });

  test.for([
    [8, "1 of 9 calls, those under 1 us", 8],
    [7, "2 of 9 calls, those under 50 us", 7],
    [6, "4 of 9 calls, those under 500 us", 5],
    [1, "8 of 9 calls, those under 2.00 ms", 1],
  ] as const)("with room for %d calls it drops %s", async ([maxCalls, words, kept]) => {
    const { html, diagnostics, file } = await pageOf(bootTrace, { maxCalls });
    expect(diagnostics).toMatchObject([
      { code: "short-calls-dropped", message: expect.stringContaining(words) },
    ]);
    expect(html).toContain(`The timeline drops ${words}`);
    expect(speedscopeEvents(file)).toHaveLength(2 * kept);
    expect(timesOf(speedscopeEvents(file)).get("boot")![1]).toBe(2000);
  });

  test("when calls are dropped, a second profile has the exact times", async () => {
    const { file, names } = await pageOf(busyTrace, { maxCalls: 3000, title: "a" });
    expect(names).toEqual(["a: calls of 1.00 ms or more", "a: all calls, merged"]);
    expect(timesOf(speedscopeEvents(file, 1))).toEqual(reportedTimes(busyTrace));
  });

  test("when no call stands out, there is only the merged profile", async () => {
    const { file, names } = await pageOf(traceOf(captureOfOutline("a 3\nb 3\na 3")), {
      maxCalls: 2,
    });
    expect(names).toEqual(["boot.trace: all calls, merged"]);
    expect(Object.fromEntries(timesOf(speedscopeEvents(file)))).toEqual({ a: [6, 6], b: [3, 3] });
  });

  test("of more than 100,000 stacks, the lightest are dropped too", async () => {
    const lines = (indent, us) => Array.from({ length: 320 }, (_, i) => `${indent}f${i} ${us}\n`);
    const outline = lines("", 5).map((outer) => outer + lines("  ", 1).join(""));
    const { file, names } = await pageOf(traceOf(captureOfOutline(outline.join(""))));
    expect(names[1]).toBe("boot.trace: stacks of 2 us or more, merged");
    expect(speedscopeEvents(file, 1)).toHaveLength(640);
  });

  test("needs room for a call", async () => {
    await expect(renderPage(bootTrace, { maxCalls: 0 })).rejects.toThrow(RangeError);
  });
});

describe("in Chromium", () => {
  const row = async (page, name) =>
    (await page.locator("tr", { hasText: name }).last().locator("td").allInnerTexts()).map((cell) =>
      cell.replace(/\s*\(.*%\)/, "").trim(),
    );

  test("the page opens offline, shows each view, and keeps names as text", async (context) => {
    needs(context, "chromium");
    const title = "</title><script>alert(1)</script>";
    const { html } = await pageOf(busyTrace, { title, maxCalls: 3000 });
    const { page, problems } = await openInBrowser("page.html", html);
    await page.getByText("Time Order").waitFor();
    expect(await page.title()).toBe(`${title} - speedscope`);
    expect(await page.innerText("footer p")).toContain("drops 6,009 of 9,009 calls");

    await page.getByText("Left Heavy").click();
    await page.getByText("Sandwich").click();
    await page.keyboard.press("n");
    await page.locator("td", { hasText: "scan" }).last().waitFor();
    expect(await row(page, "scan")).toEqual(["830.00ms", "30.00ms", "scan"]);
    for (const name of awkwardNames) {
      expect(await row(page, name)).toEqual(["7.00µs", "7.00µs", name]);
    }
    expect(problems).toEqual([]);
  });

  test("a recursion too deep for the viewer is cut, and opens", async (context) => {
    needs(context, "chromium");
    const { html, diagnostics, file } = await pageOf(traceOf(captureOfRecursion(20_000)));
    expect(diagnostics).toMatchObject([{ code: "deep-calls-dropped" }]);
    expect(timesOf(speedscopeEvents(file)).get("recurse")).toEqual([39_999, 39_999]);
    const { page, problems } = await openInBrowser("page.html", html);
    await page.locator("div").getByText("Left Heavy").click();
    expect(await page.innerText("footer p")).toContain("drops the calls more than 500 deep");
    expect(problems).toEqual([]);
  });

  test("without WebGL, the page says what it needs", async (context) => {
    needs(context, "chromium");
    const { html } = await pageOf(bootTrace);
    const { page } = await openInBrowser("page.html", html, ["--disable-3d-apis"]);
    expect(await page.getByText("This page needs WebGL").isVisible()).toBe(true);
  });
});
