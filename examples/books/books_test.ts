import { spec } from "@testcase/testcase";
import { booksContract } from "./books_contract.ts";
import { anyBook, books, useSqlite } from "./helpers.ts";

spec("books", { strict: true }, (s) => {
  s.noSideEffect();

  s.context("in memory", (s) => {
    s.fulfils(booksContract, (t) => books.get(t));
  });

  s.context("in SQLite", (s) => {
    useSqlite(s);
    s.fulfils(booksContract, (t) => books.get(t));

    s.describe("add", (s) => {
      const copies = s.letValue(1);
      // Every test here adds the same ISBN, which works because each is rolled back.
      const book = s.let(
        "book",
        (t) => anyBook.build(t.random, { isbn: "1", copies: copies.get(t) }),
      );

      s.it("stores a row", (t) => {
        books.get(t).add(book.get(t));
        t.must.notNil(books.get(t).find("1"));
      });

      s.when("the title looks like SQL", (s) => {
        book.let(s, (t) => ({ ...book.super(t), title: "'); DROP TABLE books; --" }));

        s.then("it is stored as text", (t) => {
          books.get(t).add(book.get(t));
          t.must.equal(books.get(t).find("1"), book.get(t));
        });

        s.and("the count is negative", (s) => {
          copies.letValue(s, -1);
          s.then("the schema refuses it", (t) => {
            t.must.errorContains(t.must.throws(() => books.get(t).add(book.get(t))), "CHECK");
          });
        });
      });
    });
  });
});
