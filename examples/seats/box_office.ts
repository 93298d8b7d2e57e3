/** Who holds each seat. In production it is a database, so other requests run during each call. */
export interface SeatStore {
  holderOf(seat: number): Promise<string | undefined>;
  /** Writes whoever holds the seat. */
  put(seat: number, holder: string | undefined): Promise<void>;
  /** Writes only if `expected` still holds the seat, and answers whether it did. */
  swap(seat: number, expected: string | undefined, holder: string | undefined): Promise<boolean>;
}

/** Sells each seat to one buyer at a time. */
export class BoxOffice {
  protected readonly store: SeatStore;

  constructor(store: SeatStore) {
    this.store = store;
  }

  /** Answers whether the seat is now the buyer's. */
  book(seat: number, buyer: string): Promise<boolean> {
    return this.store.swap(seat, undefined, buyer);
  }

  /** Answers whether the buyer had the seat. */
  cancel(seat: number, buyer: string): Promise<boolean> {
    return this.store.swap(seat, buyer, undefined);
  }
}

/** Passes every test that makes one call at a time. But it checks and then writes: a race. */
export class HastyBoxOffice extends BoxOffice {
  override async book(seat: number, buyer: string): Promise<boolean> {
    if (await this.store.holderOf(seat) !== undefined) return false;
    await this.store.put(seat, buyer);
    return true;
  }
}
