import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { onTestFinished } from "vitest";
import { findProgram } from "./programs";
import { scratchFolder } from "./scratch";

export interface OpenPage {
  readonly page: Page;
  /** Console errors, exceptions, dialogs, and requests for anything but the file itself. */
  readonly problems: readonly string[];
}

const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];

/** Opens a document from disk in headless Chromium, until the running test ends. */
export async function openInBrowser(
  name: string,
  content: string,
  flags: readonly string[] = [],
): Promise<OpenPage> {
  const url = pathToFileURL(join(scratchFolder({ [name]: content }), name)).href;
  const { chromium } = await import("playwright-core");
  const executablePath = findProgram("chromium")!;
  const browser = await chromium.launch({ executablePath, args: [...FLAGS, ...flags] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1200, height: 700 } });
  const problems: string[] = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("request", (request) => {
    if (request.url() !== url) problems.push(`request for ${request.url()}`);
  });
  page.on("dialog", (dialog) => {
    problems.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  await page.goto(url);
  return { page, problems };
}
