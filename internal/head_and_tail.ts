/** Keeps the first and the last items of a list that may grow without bound, and counts the rest. */
export class HeadAndTail<Item> {
  /** Of all that were added. */
  count = 0;
  readonly #each: number;
  readonly #items: Item[] = [];

  /** Keeps `each` items at either end. */
  constructor(each: number) {
    this.#each = each;
  }

  add(item: Item): void {
    const each = this.#each;
    this.#items[this.count < each ? this.count : each + this.count % each] = item;
    this.count++;
  }

  /** The items in order. `gap` makes the one that stands for those left out. */
  list<Gap>(gap: (count: number) => Gap): (Item | Gap)[] {
    const [items, each] = [this.#items, this.#each];
    if (this.count <= 2 * each) return [...items];
    const oldest = each + this.count % each;
    const last = [...items.slice(oldest), ...items.slice(each, oldest)];
    return [...items.slice(0, each), gap(this.count - 2 * each), ...last];
  }
}
