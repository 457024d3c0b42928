import { needs, openInBrowser } from "@ub/testing";
import type { Trace } from "@ub/trace-format";
import type { RenderPageOptions } from "@ub/trace-view";
import { expect, onTestFinished, type TestContext } from "vitest";
import { pageOf } from "./pages";

const ROW_HEIGHT = 18;
const PATIENCE = { timeout: 60_000 };

/** Opens a trace's page in Chromium. The test fails if the page has an error or makes a request. */
export async function openPage(context: TestContext, trace: Trace, options?: RenderPageOptions) {
  needs(context, "chromium");
  const { page, problems } = await openInBrowser("page.html", (await pageOf(trace, options)).html);
  onTestFinished(() => expect(problems).toEqual([]));
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.getByRole("tablist").waitFor();

  const canvas = page.locator("canvas:visible");
  const words = async (selector: string) =>
    (await page.locator(`${selector}:visible`).allInnerTexts()).map((text) =>
      text.replace(/\s+/g, " ").trim(),
    );
  const settled = () =>
    page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );

  /** A point of the chart in view: a share of its width, and a level of calls. */
  async function pointAt(share: number, depth: number) {
    await settled();
    const isTimeline = (await words("[role=tab][aria-selected=true]"))[0] === "Timeline";
    const top = isTimeline ? (trace.marks ? 88 : 66) : 0;
    return { x: (await canvas.boundingBox())!.width * share, y: top + ROW_HEIGHT * (depth + 0.3) };
  }

  return {
    page,
    problems,
    canvas,
    pointAt,
    words,
    /** Waits for the text of the first element that a selector finds. */
    see: (selector: string) => expect.poll(async () => (await words(selector))[0], PATIENCE),
    address: () => expect.poll(() => page.url(), PATIENCE),
    async press(...keys: string[]) {
      for (const key of keys) await page.keyboard.press(key);
    },
    async clickAt(share: number, depth: number) {
      await canvas.click({ position: await pointAt(share, depth) });
    },
    /** The name of the style sheet's colour that is drawn at a point, if it is one of these. */
    async colourAt(share: number, depth: number) {
      const find = (element, { x, y }) => {
        const [red, green, blue] = element.getContext("2d").getImageData(x, y, 1, 1).data;
        const probe = document.createElement("canvas").getContext("2d")!;
        return ["panel", "lit", "dim"].find((name) => {
          probe.fillStyle = getComputedStyle(element).getPropertyValue(`--${name}`);
          return (
            Number.parseInt(probe.fillStyle.slice(1), 16) === (red << 16) + (green << 8) + blue
          );
        });
      };
      return (await canvas.evaluate(find, await pointAt(share, depth))) ?? "own";
    },
  };
}
