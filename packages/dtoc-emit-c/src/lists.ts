/** The two pointers of a `struct list_head`, as C expressions. */
export interface Links {
  readonly prev: string;
  readonly next: string;
}

/** A circular list: its head, and the links of each item. */
export interface List<T> {
  readonly head: Links;
  readonly links: ReadonlyMap<T, Links>;
}

/** Links items in their order. `head` and `addressOf` give the addresses of the list's nodes. */
export function linkList<T>(
  head: string,
  items: readonly T[],
  addressOf: (item: T) => string,
): List<T> {
  const addresses = items.map(addressOf);
  const at = (position: number) => addresses[position] ?? head;
  return {
    head: { prev: at(items.length - 1), next: at(0) },
    links: new Map(items.map((item, i) => [item, { prev: at(i - 1), next: at(i + 1) }])),
  };
}

export function linksInitializer(member: string, { prev, next }: Links): string[] {
  return [`\t.${member}\t= {`, `\t\t.prev = ${prev},`, `\t\t.next = ${next},`, "\t},"];
}
