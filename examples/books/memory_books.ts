import type { Book, Books } from "./books.ts";

export class MemoryBooks implements Books {
  readonly #books = new Map<string, Book>();

  add(book: Book): void {
    if (this.#books.has(book.isbn)) throw new Error(`ISBN ${book.isbn} is taken`);
    this.#books.set(book.isbn, { ...book });
  }

  find(isbn: string): Book | undefined {
    const book = this.#books.get(isbn);
    return book && { ...book };
  }

  lend(isbn: string): boolean {
    const book = this.#books.get(isbn);
    if (!book || book.copies === 0) return false;
    book.copies--;
    return true;
  }
}
