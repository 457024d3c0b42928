// Runs inside each SVG: redraws the still picture to fit the window, with zoom, search and tooltips.
(() => {
  const SVG = "http://www.w3.org/2000/svg";
  const HTML = "http://www.w3.org/1999/xhtml";
  const SEARCH_WIDTH = 220;

  const svg = document.currentScript.closest("svg");
  const data = JSON.parse(svg.querySelector("metadata").textContent);
  const { sizes } = data;
  const boxes = unpack(data.boxes, data.shared);
  let zoomed = boxes[0];
  /** The names that the search matches, or undefined when there is no search. */
  let matches;

  const frames = svg.querySelector(".frames");
  const footer = svg.querySelector(".footer");
  const hint = add(footer, "text", { y: 22, "text-anchor": "end" });
  const reset = add(svg, "text", { class: "reset", y: 29, "text-anchor": "end" }, "Reset zoom");
  const found = add(svg, "text", { class: "found", y: 54, "text-anchor": "end" });
  const field = add(svg, "foreignObject", { y: 12, width: SEARCH_WIDTH, height: 26 });
  const input = field.appendChild(document.createElementNS(HTML, "input"));
  const tooltip = add(svg, "g", { class: "tooltip", display: "none" });

  /** A box is four numbers: its depth, and an index into each list of what boxes share. */
  function unpack(numbers, shared) {
    const starts = [0];
    return Array.from({ length: numbers.length / 4 }, (_, index) => {
      const depth = numbers[4 * index];
      const [name, nameColor, place] = shared.labels[numbers[4 * index + 1]];
      const [width, details, color = nameColor] = shared.sizes[numbers[4 * index + 2]];
      const ending = shared.endings[numbers[4 * index + 3]];
      const start = starts[depth];
      starts[depth + 1] = start;
      starts[depth] += width;
      return { index, depth, start, width, name, place, color, details, ending };
    });
  }

  function set(element, attributes) {
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  }

  function add(parent, tag, attributes, text = "") {
    const element = document.createElementNS(SVG, tag);
    set(element, attributes);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function ancestors(box) {
    const chain = [];
    for (let i = box.index; chain.length < box.depth; i--) {
      if (boxes[i].depth === box.depth - chain.length - 1) chain.push(boxes[i]);
    }
    return chain;
  }

  function subtree(box) {
    let end = box.index + 1;
    while (end < boxes.length && boxes[end].depth > box.depth) end++;
    return boxes.slice(box.index, end);
  }

  function draw() {
    const width = svg.getBoundingClientRect().width;
    const inner = width - 2 * sizes.margin;
    const scale = inner / zoomed.width;
    const visible = subtree(zoomed).filter((box) => box.width * scale >= sizes.thinnest);
    const rows = visible.reduce((most, box) => Math.max(most, box.depth + 1), data.rows);
    const top = ({ depth }) => sizes.header + sizes.row * (data.hanging ? depth : rows - 1 - depth);

    frames.replaceChildren();
    for (const box of ancestors(zoomed)) {
      drawBox(box, sizes.margin, top(box), inner).classList.add("outer");
    }
    for (const box of visible) {
      drawBox(box, sizes.margin + (box.start - zoomed.start) * scale, top(box), box.width * scale);
    }

    const bottom = sizes.header + rows * sizes.row;
    const right = width - sizes.margin;
    set(svg, { height: bottom + sizes.footer });
    set(footer, { transform: `translate(${sizes.margin} ${bottom})` });
    set(hint, { x: inner });
    set(field, { x: right - SEARCH_WIDTH });
    set(found, { x: right });
    set(reset, { x: right - SEARCH_WIDTH - 16, display: zoomed.depth > 0 ? "inline" : "none" });
    set(tooltip, { display: "none" });
  }

  function drawBox(box, x, y, width) {
    const group = add(frames, "g", { "data-index": box.index, "aria-label": box.name });
    if (matches) group.classList.add(isMatch(box) ? "match" : "other");
    const gap = Math.min(1, width / 4);
    add(group, "rect", { x, y, width: width - gap, height: sizes.row - 1, rx: 2, fill: box.color });
    const label = shorten(box.name, Math.floor((width - sizes.padding) / sizes.character));
    if (label) add(group, "text", { x: x + sizes.padding, y: y + sizes.baseline }, label);
    return group;
  }

  function shorten(name, room) {
    if (name.length <= room) return name;
    return room < 4 ? "" : `${name.slice(0, room - 1)}…`;
  }

  function zoom(box) {
    zoomed = box;
    if (matches) found.textContent = describeMatches();
    draw();
  }

  function search() {
    const test = matcher(input.value);
    matches = input.value ? new Set(boxes.map((box) => box.name).filter(test)) : undefined;
    found.textContent = matches ? describeMatches() : "";
    draw();
  }

  /** The query as plain text or as a regular expression, in any case. */
  function matcher(query) {
    const contains = (name) => name.toLowerCase().includes(query.toLowerCase());
    try {
      const pattern = new RegExp(query, "i");
      return (name) => contains(name) || pattern.test(name);
    } catch {
      return contains;
    }
  }

  function isMatch(box) {
    return box.depth > 0 && matches.has(box.name);
  }

  function describeMatches() {
    const covered = coveredIn(boxes[0]);
    if (covered === 0) return data.cut ? "No match in the frames that are kept" : "No match";
    const ofZoomed = zoomed.depth > 0 ? `, ${shareOfZoomed(coveredIn(zoomed))}` : "";
    return `Matches cover ${data.cut ? "at least " : ""}${share(covered, boxes[0])} of the whole${ofZoomed}`;
  }

  /** A match inside another is already counted. */
  function coveredIn(outer) {
    let covered = 0;
    let insideDepth = Infinity;
    for (const box of subtree(outer)) {
      if (box.depth > insideDepth) continue;
      insideDepth = isMatch(box) ? box.depth : Infinity;
      if (isMatch(box)) covered += box.width;
    }
    return covered;
  }

  function share(width, whole) {
    return `${((100 * width) / whole.width).toFixed(1)}%`;
  }

  function shareOfZoomed(width) {
    return `${share(width, zoomed)} of ${zoomed.name}`;
  }

  function showTooltip(event) {
    const box = boxAt(event);
    set(tooltip, { display: box ? "inline" : "none" });
    if (!box) return;
    tooltip.replaceChildren();
    const isInZoom = zoomed.depth > 0 && box.depth > zoomed.depth;
    const texts = [
      box.name,
      box.details + box.ending,
      isInZoom && shareOfZoomed(box.width),
      box.place,
    ];
    const shown = texts.filter((text) => typeof text === "string");
    const height = 10 + 17 * shown.length;
    const background = add(tooltip, "rect", { height, rx: 5 });
    const lines = shown.map((text, i) => add(tooltip, "text", { x: 9, y: 18 + 17 * i }, text));
    lines[0].classList.add("name");
    const width = Math.max(...lines.map((line) => line.getComputedTextLength())) + 18;
    const area = svg.getBoundingClientRect();
    const x = Math.max(0, Math.min(event.clientX - area.left + 12, area.width - width - 4));
    set(background, { width });
    set(tooltip, {
      transform: `translate(${x} ${Math.max(0, event.clientY - area.top - height - 10)})`,
    });
  }

  function boxAt(event) {
    return boxes[event.target.closest("[data-index]")?.dataset.index];
  }

  function onKey(event) {
    const find = event.key === "f" && (event.ctrlKey || event.metaKey);
    if (find || (event.key === "/" && event.target !== input)) {
      event.preventDefault();
      input.focus();
    } else if (event.key === "Escape") {
      input.value = "";
      zoomed = boxes[0];
      search();
    }
  }

  hint.textContent = "Click to zoom · / to search · Esc to reset";
  set(input, { placeholder: "Search: text or regex", "aria-label": "Search", spellcheck: false });
  set(svg, { width: "100%" });
  svg.removeAttribute("viewBox");
  frames.addEventListener("click", (event) => zoom(boxAt(event) ?? zoomed));
  reset.addEventListener("click", () => zoom(boxes[0]));
  input.addEventListener("input", search);
  svg.addEventListener("mousemove", showTooltip);
  svg.addEventListener("mouseleave", showTooltip);
  window.addEventListener("keydown", onKey);
  window.addEventListener("resize", draw);
  draw();
})();
