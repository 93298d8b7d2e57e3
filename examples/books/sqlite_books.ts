import type { DatabaseSync } from "node:sqlite";
import type { Book, Books } from "./books.ts";

export const SCHEMA =
  "CREATE TABLE books (isbn TEXT PRIMARY KEY, title TEXT NOT NULL, copies INT CHECK (copies >= 0))";

export class SqliteBooks implements Books {
  readonly #db: DatabaseSync;

  constructor(db: DatabaseSync) {
    this.#db = db;
  }

  add({ isbn, title, copies }: Book): void {
    const insert = "INSERT INTO books VALUES (?, ?, ?) ON CONFLICT (isbn) DO NOTHING";
    const { changes } = this.#db.prepare(insert).run(isbn, title, copies);
    if (changes === 0) throw new Error(`ISBN ${isbn} is taken`);
  }

  find(isbn: string): Book | undefined {
    const row = this.#db.prepare("SELECT * FROM books WHERE isbn = ?").get(isbn);
    return row && { isbn, title: String(row.title), copies: Number(row.copies) };
  }

  lend(isbn: string): boolean {
    const update = "UPDATE books SET copies = copies - 1 WHERE isbn = ? AND copies > 0";
    return this.#db.prepare(update).run(isbn).changes === 1;
  }
}
