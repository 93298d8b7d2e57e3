// Model-based testing finds a race condition. Run it with: deno test examples/seats/
// To read the report of the race, remove the option `failing`.
import { simulate, spec, type TestCase } from "@testcase/testcase/spec";
import { BoxOffice, HastyBoxOffice, type SeatStore } from "./box_office.ts";

/** Each call is atomic, but waits for its turn first, as a request to a database does. */
function fakeStore(t: TestCase): SeatStore {
  const holders = new Map<number, string | undefined>();
  return {
    async holderOf(seat) {
      await t.yield();
      return holders.get(seat);
    },
    async put(seat, holder) {
      await t.yield();
      holders.set(seat, holder);
    },
    async swap(seat, expected, holder) {
      await t.yield();
      if (holders.get(seat) !== expected) return false;
      holders.set(seat, holder);
      return true;
    },
  };
}

spec("the box office", { strict: true, explore: 100 }, (s) => {
  s.noSideEffect();
  const office = s.let("office", (t) => new BoxOffice(fakeStore(t)));

  async function sellsNoSeatTwice(t: TestCase) {
    const tickets = new Set<{ seat: number; buyer: string }>();
    await simulate(t, {
      concurrency: 3,
      steps: 20,
      actions: {
        async book(t) {
          const ticket = { seat: t.random.intBetween(1, 40), buyer: t.random.firstName() };
          t.log(ticket);
          if (await office.get(t).book(ticket.seat, ticket.buyer)) tickets.add(ticket);
        },
        cancel: {
          when: () => tickets.size > 0,
          async run(t) {
            const ticket = t.random.pick(tickets);
            t.log(ticket);
            tickets.delete(ticket);
            t.must.true(await office.get(t).cancel(ticket.seat, ticket.buyer));
          },
        },
      },
      check(t) {
        const seats = [...tickets].map(({ seat }) => seat);
        t.must.equal(seats, [...new Set(seats)]);
      },
    });
  }

  s.it("sells no seat twice", sellsNoSeatTwice);

  s.when("it looks first and writes later", (s) => {
    office.let(s, (t) => new HastyBoxOffice(fakeStore(t)));
    s.then(
      "it sells no seat twice",
      { failing: "two buyers both see a free seat" },
      sellsNoSeatTwice,
    );
  });
});
