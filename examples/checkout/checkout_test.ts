// Fault injection and a race search. Neither test names a fault or an order.
// To see the two reports, remove "failing" and run: deno test examples/checkout/

import { fakeService, remote, type Spec, spec, virtualClock } from "@testcase/testcase";
import { buggyCheckout, checkout, Stock } from "./checkout.ts";

const behavesWell = (buy: typeof checkout) => (s: Spec) => {
  virtualClock(s, { auto: true });
  const charge = fakeService(s, "https://pay.example.com").route("POST /charges").json();
  charge.answer.letValue(s, { id: "ch_1" });
  const stock = s.let("stock", (t) => remote(t, "stock", new Stock(10)));

  s.it("charges once, whatever fails", { faults: true }, async (t) => {
    await buy(stock.get(t), 250).catch(() => {});
    const keys = charge.received(t).map((call) => call.headers.get("idempotency-key"));
    t.must.lessOrEqual(new Set(keys).size, 1);
  });

  s.it("counts two sales at once", { races: true }, async (t) => {
    await Promise.all([buy(stock.get(t), 250), buy(stock.get(t), 300)]);
    t.must.equal(await stock.get(t).read(), 8);
  });
};

spec("checkout", { strict: true }, (s) => {
  s.describe(
    "with its bugs",
    { failing: "the search finds each of them" },
    behavesWell(buggyCheckout),
  );
  s.describe("fixed", behavesWell(checkout));
});
