import { contract } from "@testcase/testcase";
import type { Books } from "./books.ts";
import { anyBook } from "./helpers.ts";

export const booksContract = contract<Books>("Books", (s, books) => {
  const book = s.let("book", (t) => anyBook.build(t.random));
  const isbn = s.let("isbn", (t) => book.get(t).isbn);
  s.before((t) => books.get(t).add(book.get(t)));

  s.describe("add", (s) => {
    s.it("keeps the book", { runs: 20 }, (t) => {
      t.must.equal(books.get(t).find(isbn.get(t)), book.get(t));
    });

    s.it("refuses the same ISBN again", (t) => {
      const error = t.must.throws(() => books.get(t).add({ ...book.get(t), title: "Other" }));
      t.must.errorContains(error, "is taken");
    });
  });

  s.describe("lend", (s) => {
    const lent = s.let("lent", (t) => books.get(t).lend(isbn.get(t)));

    s.it("takes one copy", (t) => {
      t.must.true(lent.get(t));
      t.must.equal(books.get(t).find(isbn.get(t))?.copies, book.get(t).copies - 1);
    });

    s.when("no copy is left", (s) => {
      book.let(s, (t) => ({ ...book.super(t), copies: 0 }));
      s.then("it refuses", (t) => t.must.false(lent.get(t)));
    });

    s.when("the ISBN is unknown", (s) => {
      isbn.letValue(s, "unknown");
      s.then("it refuses", (t) => t.must.false(lent.get(t)));
    });
  });
});
