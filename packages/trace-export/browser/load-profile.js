// Runs inside each page, after speedscope. speedscope takes a profile from a URL, a file or the
// clipboard, and only the last needs nothing outside the page.
addEventListener("load", () => {
  if (!document.createElement("canvas").getContext("webgl")) {
    document.getElementById("no-webgl").hidden = false;
    return;
  }
  const paste = new Event("paste", { cancelable: true });
  paste.clipboardData = { getData: () => document.getElementById("profile").textContent };
  document.dispatchEvent(paste);
});
