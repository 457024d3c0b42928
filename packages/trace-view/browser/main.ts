import "./styles/theme.css";
import "./styles/page.css";
import "./styles/summary.css";
import "./styles/chart.css";
import "./styles/functions.css";
import "./styles/details.css";

import { startApp } from "./app";

async function open(): Promise<void> {
  const waiting = document.getElementById("waiting")!;
  waiting.textContent = "Opening the trace…";
  try {
    const data = JSON.parse(document.getElementById("data")!.textContent);
    await startApp(data, document.getElementById("licences")!);
  } catch (error) {
    waiting.textContent = `This page cannot be shown. Its file may be damaged, or the browser older than Chrome 110, Firefox 115 or Safari 16.4. (${error})`;
    document.body.replaceChildren(waiting);
  }
}

open();
