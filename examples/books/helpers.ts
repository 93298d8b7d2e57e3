// A helper module: variables and set-up that any spec of books can use.

import { DatabaseSync } from "node:sqlite";
import { factory, type Spec, variable } from "@testcase/testcase";
import type { Book, Books } from "./books.ts";
import { MemoryBooks } from "./memory_books.ts";
import { SCHEMA, SqliteBooks } from "./sqlite_books.ts";

export const anyBook = factory<Book>((random) => ({
  isbn: random.stringN(13, "0123456789"),
  title: random.string(),
  copies: random.intBetween(1, 9),
}));

/** Each test's own in-memory repository, unless a scope calls `useSqlite`. */
export const books = variable<Books>("books", () => new MemoryBooks());

/** Switches `books` to SQLite: one connection for the scope, and a transaction for each test. */
export function useSqlite(s: Spec): void {
  s.tag("sqlite");
  s.sequential(); // A connection has one transaction at a time, whatever the caller allows.

  const db = s.shared("db", (g) => {
    const db = new DatabaseSync(":memory:");
    g.defer(() => db.close());
    db.exec(SCHEMA);
    return db;
  });

  s.around((t) => {
    db.get(t).exec("BEGIN");
    return () => db.get(t).exec("ROLLBACK");
  });

  books.let(s, (t) => new SqliteBooks(db.get(t)));
}
