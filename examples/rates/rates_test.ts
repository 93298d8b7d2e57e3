// Hours of retries and expiry, in milliseconds. Run it with: deno test examples/rates/
import { fakeService, spec, virtualClock } from "@testcase/testcase";
import { ORIGIN, Rates } from "./rates.ts";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

const Quote = {
  type: "object",
  properties: { rate: { type: "number", exclusiveMinimum: 0 } },
  required: ["rate"],
} as const;

spec("rates", { strict: true }, (s) => {
  s.parallel();
  const clock = virtualClock(s, { auto: true });
  const provider = fakeService(s, ORIGIN).route("GET /rates/:currency").json(undefined, Quote);
  const quote = s.let("quote", (t) => t.random.from(Quote));
  const rates = s.let("rates", () => new Rates());
  const down = () => new Response(null, { status: 503 });

  provider.answer.let(s, (t) => quote.get(t));

  s.it("gives the provider's rate", { explore: 50 }, async (t) => {
    t.must.equal(await rates.get(t).of("NOK"), quote.get(t).rate);
    t.must.equal(provider.received(t)[0].params, { currency: "NOK" });
  });

  s.it("asks once an hour, however often it is asked in a day", async (t) => {
    while (clock.get(t).elapsed() < 24 * HOUR) {
      await rates.get(t).of("NOK");
      await clock.get(t).advance(10 * MINUTE);
    }
    t.must.length(provider.received(t), 24);
  });

  s.it("keeps an old rate through an outage", async (t) => {
    await rates.get(t).of("NOK");
    await clock.get(t).advance(5 * HOUR);
    provider.answer.set(t, down);
    t.must.equal(await rates.get(t).of("NOK"), quote.get(t).rate);
  });

  s.when("the connection is lost twice", (s) => {
    provider.answer.let(
      s,
      (t) => () => provider.received(t).length <= 2 ? Response.error() : quote.get(t),
    );
    s.then("it has the rate after three seconds", async (t) => {
      t.must.equal(await rates.get(t).of("NOK"), quote.get(t).rate);
      t.must.equal(clock.get(t).elapsed(), 3_000);
    });
  });

  s.table({
    "gives up after a minute of errors": { answer: down, tries: 6 },
    "gives up after a minute of silence": { answer: () => new Promise<never>(() => {}), tries: 1 },
  }, async (t, { answer, tries }) => {
    provider.answer.set(t, answer);
    await t.must.rejects(rates.get(t).of("NOK"), "No rate for NOK");
    t.must.equal(clock.get(t).elapsed(), MINUTE);
    t.must.length(provider.received(t), tries);
  });
});
