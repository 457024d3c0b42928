export type Child = Node | string | false | undefined;

/** Makes an element. Strings become text nodes, so no name is ever read as markup. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  fill(element, children);
  return element;
}

export function fill(element: Element, children: readonly Child[]): void {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
}

export function button(
  attributes: Readonly<Record<string, string>>,
  onClick: () => void,
  ...children: readonly Child[]
): HTMLButtonElement {
  const element = make("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", onClick);
  return element;
}

/** A bar whose length is a share of its track's. */
export function bar(kind: "bar" | "tint", share: number, offset = 0): HTMLElement {
  const filled = make("i");
  filled.style.width = `${100 * Math.min(1, share || 0)}%`;
  filled.style.marginLeft = `${100 * offset}%`;
  return make("span", { class: kind }, filled);
}
