/** Copies the items of an array that has been outgrown to the start of a larger one, and gives that. */
export function moveTo<T extends { set(items: ArrayLike<number>): void }>(
  larger: T,
  items: ArrayLike<number>,
): T {
  larger.set(items);
  return larger;
}
