import {
  awkwardNames,
  captureOfOutline,
  captureOfRecursion,
  captureOfSamples,
  withSources,
} from "@ub/testing";
import { filterTrace, removeOverhead, UNRECORDED } from "@ub/trace-format";
import { expect, test } from "vitest";
import { openPage } from "./browser";
import { outlined, traceOf } from "./pages";

// It lasts 10 ms, so a share of the whole timeline is a time.
const plain = outlined(`
initcall_run_r 0
  initr_dm 500
    scan 500
      scan 1000
  initr_mmc 0
    device_probe 2900
      uclass_pre_probe_device 0
      mmc_probe 100
    device_probe 0
      uclass_pre_probe_device 0
      uart_probe 1000
  initr_net 0
    phy_reset 0
      udelay 2000
    scan 1000
  ${UNRECORDED} 1000
`);
const boot = {
  ...plain,
  marks: [
    { name: "board_init_r", timeUs: plain.startUs },
    { name: "eth_start", timeUs: plain.startUs + 6000 },
  ],
  diagnostics: [
    { code: "mine", severity: "warning", message: "the <b>cable</b> is loose" },
  ] as const,
};
const block = (title: string) => `aside [aria-label="${title}"]`;

test("it opens on the summary, whose rows lead to the timeline", async (context) => {
  const { page, see, words, colourAt, press } = await openPage(context, boot);
  expect(await words(".notices li")).toEqual(["Warning The <b>cable</b> is loose."]);
  expect(await words(".card h2")).toEqual(["Stages", "Initcalls", "Drivers", "Waits"]);
  await see(".initcalls .row").toBe("initr_mmc 4.00 ms 40.0%");

  await page.locator(".stages .row").last().click();
  await see(".caption").toBe("5.00 ms, from 5.000 ms to 10.000 ms");
  await see(".flag").toBe("1 warning");
  await page.goBack();
  await page.getByRole("button", { name: "phy_reset in udelay" }).click();
  await see(block("This call")).toContain(
    "Start 6.000 ms End 8.000 ms Total 2.00 ms 20.0% Self 0 us",
  );

  // A driver's row is the whole of its probe, and not another driver's.
  await press("1");
  await page.getByRole("button", { name: "mmc_probe" }).click();
  await see("aside").toMatch(/^device_probe Its calls that ran mmc_probe are lit.*Total 3.00 ms/);
  await press("0");
  expect([await colourAt(0.4, 2), await colourAt(0.55, 2)]).toEqual(["lit", "own"]);
});

test("the mouse selects, zooms and moves", async (context) => {
  const { page, canvas, see, clickAt, pointAt, colourAt } = await openPage(context, boot);
  await page.getByRole("tab", { name: "Timeline" }).click();
  expect(await colourAt(0.85, 8)).toBe("panel");
  expect(await colourAt(0.95, 8), "a gap is marked at every level").not.toBe("panel");
  await canvas.hover({ position: await pointAt(0.7, -1) });
  await see(".tooltip").toBe("eth_start Bootstage mark at 6.000 ms");
  await canvas.hover({ position: await pointAt(0.15, 3) });
  await see(".tooltip").toBe("scan 1.00 ms, at 1.000 ms");

  await clickAt(0.15, 3);
  await see(block("Stack")).toBe(
    "Stack scan 1.00 ms scan 1.50 ms initr_dm 2.00 ms initcall_run_r 10.0 ms",
  );
  await see(block("In the whole trace")).toContain(
    "Total 2.50 ms 25.0% Self 2.50 ms 25.0% Calls 3",
  );
  await page.getByRole("button", { name: "Next call" }).click();
  await see(block("This call")).toMatch(/3 of 3 .* Start 8.000 ms/);

  await page.getByRole("button", { name: "Show the whole" }).click();
  await canvas.hover({ position: await pointAt(0.5, 8) });
  await page.mouse.wheel(0, -200);
  await see(".caption").toBe("5.00 ms, from 2.500 ms to 7.500 ms");
  const { x, y, width } = (await canvas.boundingBox())!;
  async function drag(from: number, to: number, top: number) {
    await page.mouse.move(x + from * width, y + top);
    await page.mouse.down();
    await page.mouse.move(x + to * width, y + top, { steps: 3 });
    await page.mouse.up();
  }
  await drag(0.5, 0.3, 300);
  await see(".caption").toMatch(/^5.00 ms, from 3.(49|50)/);
  await see("aside h2").toBe("scan");
  await drag(0.2, 0.6, 20);
  await see(".caption").toMatch(/from (1.99|2.00). ms to (5.99|6.00)/);
  await canvas.dblclick({ position: await pointAt(0.9, 2) });
  await see(".caption").toBe("1.25 ms, from 4.875 ms to 6.125 ms");
});

test("the keyboard alone searches, selects, zooms and changes views", async (context) => {
  const { page, see, press, colourAt } = await openPage(context, boot);
  await press("Tab", "Enter");
  await see(".caption").toContain("to 7.500 ms");
  await press("0", "w");
  await see(".caption").toBe("5.00 ms, from 2.500 ms to 7.500 ms");
  await press("d");
  await see(".caption").toContain("from 3.500 ms");
  await press("s", "ArrowDown", "ArrowDown", "ArrowRight");
  await see("aside h2").toBe("initr_net");
  await press("ArrowUp", "Escape", "/");
  await page.keyboard.type("SCA");
  await see("output").toBe("3 calls");
  expect([await colourAt(0.88, 2), await colourAt(0.4, 2)]).toEqual(["lit", "dim"]);
  await press("Shift+Enter");
  await see(block("This call")).toContain("3 of 3");
  await press("Enter", "Escape", "n", "f");
  await see(".caption").toBe("1.25 ms, from 0.875 ms to 2.125 ms");
  await press("4", "ArrowDown");
  await see("aside h2").toBe("udelay");
  await press("?");
  await page.getByText("Licences", { exact: true }).click();
  await see("dialog pre").toContain("flame-chart-js");
});

test("a selection carries across the views, and the address restores it", async (context) => {
  const { page, see, words, press, clickAt, address, colourAt } = await openPage(context, boot);
  await press("4");
  await see("tbody tr").toMatch(/^device_probe 2.90 ms 29.0% 4.00 ms 40.0% 2 2.00 ms 3.00 ms$/);
  await page.getByRole("button", { name: "Calls" }).click();
  await page.locator("tbody tr").first().click();
  expect([await words(block("Callers")), await words(block("Callees"))]).toEqual([
    ["Callers initr_dm ×1 1.50 ms scan ×1 1.00 ms initr_net ×1 1.00 ms"],
    ["Callees scan ×1 1.00 ms"],
  ]);
  await page.getByRole("button", { name: "Function", exact: true }).dblclick();
  await see("tbody code").toBe("udelay");

  await press("3");
  await see(block("On this stack")).toContain("Total 1.50 ms 15.0% Self 500 us");
  await clickAt(0.2, 2);
  await see(block("On this stack")).toContain("Total 4.00 ms 40.0% Self 2.90 ms 29.0% Calls 2");
  await press("2");
  await see(block("This call")).toMatch(/1 of 2 .* Start 2.000 ms/);
  await press("w");
  await address().toMatch(/time=256.*_443/);
  const shown = await words("main");
  await page.reload();
  await see("main").toBe(shown[0]);
  await press("4");
  await see("tbody code").toBe("udelay");
  await see("tr[aria-selected] code").toBe("device_probe");

  const file = page.url().split("#")[0];
  await page.goto(`${file}#view=timeline&function=udelay&call=1&time=x_3&stack=-7&sort=%`);
  await see(block("This call")).toContain("Start 6.000 ms");
  await page.emulateMedia({ colorScheme: "dark" });
  await expect.poll(() => colourAt(0.5, 3), { timeout: 60_000 }).toBe("lit");
  const ground = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(Math.max(...ground.match(/\d+/g)!.map(Number))).toBeLessThan(50);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(1280);
});

test("the overhead goes out and comes back, with the same call in view", async (context) => {
  const trace = outlined("boot 100\n  a 400\n  b 200\n  c 300");
  const counterpart = removeOverhead(trace, 50);
  const { page, see, press, clickAt, address } = await openPage(context, trace, { counterpart });
  await press("2");
  await clickAt(0.6, 1);
  await press("f");
  await page.getByRole("switch").click();
  await see(block("This call")).toContain("Total 100 us");
  await address().toContain("overhead=off");
  await page.reload();
  await see(block("This call")).toContain("Total 100 us");
  await clickAt(0.5, 1);
  await see("aside h2").toBe("b");
  await press("1");
  await see(".headline").toMatch(/estimated without tracing.*taken out/);
  await press("o");
  await see(".headline").toMatch(/^1.00 ms as traced/);
});

test("names stay text, and the policy forbids requests and other scripts", async (context) => {
  const title = "</title><script>alert(1)</script>";
  const names = [...awkwardNames, "<img/src=x/onerror=alert(1)>"];
  const trace = outlined(names.map((name, i) => `${name} ${100 - i}\n`).join(""));
  const { page, problems, see, words, press, address } = await openPage(context, trace, { title });
  expect(await page.title()).toBe(title);
  await see(".steps code").toBe(names[0]);
  await press("4");
  expect(await words("tbody code")).toEqual(names);
  await press("ArrowDown", "2");
  await address().toContain("function=%3C");
  await page.reload();
  await see("aside h2").toBe(names[0]);

  expect(problems).toEqual([]);
  const policy = await page.locator("meta[http-equiv]").getAttribute("content");
  expect(policy).toMatch(/^default-src 'none'; script-src 'sha256-[^ ;]+';/);
  const tried = await page.evaluate(() => {
    document.body.append(Object.assign(document.createElement("script"), { text: "self.ran = 1" }));
    return fetch("data:,").then(
      () => "fetched",
      () => `refused, ${"ran" in self}`,
    );
  });
  expect(tried).toBe("refused, false");
  await page.close();
  (problems as string[]).length = 0;
});

test("source lines show, part two functions of one name, and can be searched", async (context) => {
  const places = ["common/boot.c:12", "mmc/<b>.c:34", "net/eth.c:56"];
  const trace = traceOf(
    withSources(captureOfOutline("boot 0\n  probe 600\n  probe#2 400"), places),
  );
  const { page, see, words, press, clickAt, address } = await openPage(context, trace);
  await press("2");
  await clickAt(0.8, 1);
  await see(".source").toBe("net/eth.c:56");
  await address().toContain("file=net");
  await page.reload();
  await see(".source").toBe("net/eth.c:56");
  await press("4");
  expect(await words("td:first-child")).toEqual([
    "probe mmc/<b>.c:34",
    "probe net/eth.c:56",
    "boot common/boot.c:12",
  ]);
  await page.getByRole("searchbox").fill("mmc/");
  expect(await words("td:first-child")).toEqual(["probe mmc/<b>.c:34"]);
  expect(await page.content()).not.toContain("builder");
});

test("samples show no count or length of calls", async (context) => {
  const trace = traceOf(captureOfSamples(["boot;scan*3 boot;load;wait*6", "boot;scan"]));
  const { page, see, words, press, clickAt } = await openPage(context, trace);
  await see(".headline").toContain("10 samples");
  const seen = await words("main");
  await press("2");
  await clickAt(0.1, 1);
  await see(block("In the whole trace")).toBe(
    "In the whole trace Total 4.00 ms 40.0% Self 4.00 ms 40.0%",
  );
  for (const key of ["2", "3", "4"]) {
    await press(key);
    seen.push(...(await words("aside")), ...(await words("table")));
  }
  expect(seen.join()).not.toMatch(/\bcalls?\b|×|mean|longest|3\.00 ms/i);
  expect(await page.getByRole("switch").count()).toBe(0);
});

test("merged and cut calls say what they are", async (context) => {
  const whole = outlined(`boot 0\n${"  tiny 10\n".repeat(50)}  load 1500`);
  const trace = await filterTrace(whole, { toUs: 1000 });
  const { see, words, press, clickAt } = await openPage(context, trace, { maxCalls: 5 });
  await see(".notices").toContain("The timeline merges 50 of 52 calls");
  await press("2");
  await clickAt(0.2, 1);
  await see("aside").toMatch(/^50 calls, merged .* Total 500 us/);
  await clickAt(0.7, 1);
  await see("aside").toContain("It had not returned");
  await press("4");
  expect(await words("tbody tr")).toContain("tiny 500 us 50.0% 500 us 50.0% 50 10 us 10 us");
});

test("a call too short for the clock can be clicked", async (context) => {
  const { page, see, clickAt } = await openPage(
    context,
    outlined("boot 900\n  a 0\n  b 0\n  c 99"),
  );
  await page.goto(`${page.url()}#view=timeline&time=900_901`);
  await see(".caption").toContain("1 us,");
  await clickAt(0.5, 1);
  await see("aside").toMatch(/^b .* Total 0 us/);
});

test("the bottom of a deep recursion can be reached", async (context) => {
  const { page, see, colourAt } = await openPage(context, traceOf(captureOfRecursion(20_000)));
  await page.goto(`${page.url()}#view=timeline&function=recurse&call=19999`);
  await see(block("This call")).toContain("20,000 of 20,000");
  await see(block("Stack")).toContain("and 19,800 more");
  expect(await colourAt(0.2, 20)).toBe("panel");
});
