import { mock } from "node:test";
import sinon from "sinon";
import { expect, match, must, spec, spy } from "../../mod.ts";
import { lines, load, messageOf, refused, untyped } from "../assert/support.ts";
import { sandbox } from "../support/sandbox.ts";

spec("the checks on calls", (s) => {
  const send = s.let((t) => spy(t, function send(..._: unknown[]) {}));

  s.it("take matchers, and count every argument", (t) => {
    send.get(t)("ada", { id: 7 }, undefined);
    t.must.calledWith(send.get(t), ["ada", { id: match.any(Number) }, undefined]);
    t.expect(send.get(t)).not.toHaveBeenCalledWith("ada", { id: 7 });
    t.expect(send.get(t)).not.toHaveBeenCalledWith("ada", {}, undefined);
    t.expect(send.get(t)).not.toHaveBeenCalledWith();
  });

  s.it("tell the last call from an earlier one", (t) => {
    t.expect(send.get(t)).not.toHaveBeenLastCalledWith();
    ["a", "b"].forEach((each) => send.get(t)(each));
    t.expect(send.get(t)).toHaveBeenLastCalledWith("b");
    t.expect(send.get(t)).not.toHaveBeenLastCalledWith("a");
    t.must.matches(
      messageOf(() => expect(send.get(t)).toHaveBeenLastCalledWith("a")),
      /^Expected send to be called last with \("a"\).[^]*arguments of call 2 to be equal/,
    );
    t.must.endsWith(
      messageOf(() => expect(send.get(t)).not.toHaveBeenCalledWith("b")),
      "Call 2 has these arguments.",
    );
  });

  s.it("show the difference from the nearest call", (t) => {
    send.get(t)("bob", { item: "milk", count: 9 });
    send.get(t)("ada", { item: "tea", count: 1 });
    send.get(t)("ada");
    t.must.startsWith(
      messageOf(() => must.calledWith(send.get(t), ["ada", { item: "tea", count: 2 }])),
      lines(
        'Expected send to be called with ("ada", { item: "tea", count: 2 }).',
        '  1. send("bob", { item: "milk", count: 9 })',
        '  2. send("ada", { item: "tea", count: 1 })',
        '  3. send("ada")',
        "Expected the arguments of call 2, the nearest, to be equal, but they differ at [1].count.",
      ),
    );
  });

  s.it("find an order just when it is a subsequence of the calls", { runs: 200 }, (t) => {
    const spies = [spy(t), spy(t), spy(t)];
    const draw = (least: number) => t.random.array([least, 5], () => t.random.intBetween(0, 2));
    const [made, wanted] = [draw(0), draw(1)];
    for (const index of made) spies[index]();
    const check = () => must.calledInOrder(wanted.map((index) => spies[index]));
    if (new RegExp(wanted.join(".*")).test(made.join(""))) check();
    else t.must.contains(messageOf(check), "was never called");
  });

  s.describe("refuse what is no spy, under not too", (s) => {
    s.table({
      "a function": () => {},
      "a function with calls": Object.assign(() => {}, { calls: [], mock: { calls: [] } }),
      "an object with calls": { calls: [] },
      "nothing": undefined,
    }, async (_, given) => {
      const value = untyped(given);
      const checks = [
        () => must.called(value),
        () => must.notCalled(value),
        () => must.calledTimes(value, 0),
        () => must.calledInOrder([value]),
        () => expect(value).not.toHaveBeenCalled(),
        () => expect(value).not.toHaveBeenCalledTimes(1),
        () => expect(value).not.toHaveBeenCalledWith(1),
        () => expect(value).not.toHaveBeenLastCalledWith(1),
      ];
      for (const check of checks) await refused(check, /a spy \(from spy, stub or double/);
      must.length(checks, 8);
    });
  });

  s.it("refuse a bad count, list or order", async (t) => {
    for (const count of [-1, 1.5, NaN, untyped("1")]) {
      await refused(() => expect(send.get(t)).not.toHaveBeenCalledTimes(count), /whole number/);
    }
    await refused(() => must.calledWith(send.get(t), untyped("ada")), /must be an array/);
    await refused(() => must.calledInOrder(untyped(send.get(t))), /must be an array/);
    await refused(() => must.calledInOrder([]), /the list of spies/);
    let ofAnotherTest = spy(t);
    await sandbox((s) => s.it("makes one", (t) => ofAnotherTest = spy(t)));
    for (const other of [ofAnotherTest, sinon.spy(), mock.fn()]) {
      await refused(() => must.calledInOrder([send.get(t), other]), /in which order/);
    }
  });
});

spec("the spies of other libraries", { timeout: 60_000 }, (s) => {
  s.table(
    {
      "sinon.spy": [() => sinon.spy(), true],
      "sinon.stub": [() => sinon.stub(), true],
      "sinon.fake": [() => sinon.fake(), true],
      "Vitest": [async () => (await load("vitest")).vi.fn(), true],
      "node:test": [() => mock.fn(), false],
    } as const,
    async (t, [make, knowsOrder]) => {
      const [send, log] = [await make(), await make()];
      t.must.notCalled(send);
      send("ada", { id: 1 });
      log();
      t.must.calledTimes(send, 1);
      t.must.calledWith(send, ["ada", { id: match.any(Number) }]);
      t.expect(send).not.toHaveBeenLastCalledWith("bob", { id: 1 });
      if (knowsOrder) t.must.calledInOrder([send, log]);
      t.must.throws(() => must.calledInOrder([log, send]), knowsOrder ? "never" : "in which order");
    },
  );
});
