export interface Book {
  isbn: string;
  title: string;
  copies: number;
}

export interface Books {
  /** Throws if the ISBN is taken. */
  add(book: Book): void;
  find(isbn: string): Book | undefined;
  /** Takes one copy off the shelf, and answers whether there was one. */
  lend(isbn: string): boolean;
}
