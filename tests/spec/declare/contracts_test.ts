import { contract, spec } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";

interface Counter {
  next(): number;
}

const counts = contract<Counter>("counts", (s, subject) => {
  s.it("starts at 1", (t) => t.must.equal(subject.get(t).next(), 1));
});

const countsUp = contract<Counter>("counts up", (s, subject) => {
  s.fulfils(counts, (t) => subject.get(t));
  s.it("goes up", (t) => t.must.less(subject.get(t).next(), subject.get(t).next()));
});

const stepping = (step: number) => () => {
  let last = 1 - step;
  return { next: () => last += step };
};

spec("a contract", (s) => {
  s.fulfils(countsUp, stepping(1));

  s.it("fulfilled twice in one scope keeps its subjects apart", async (t) => {
    const { results, report } = await sandbox((s) => {
      s.fulfils(countsUp, stepping(2));
      s.fulfils(countsUp, stepping(-1));
    }, { order: "defined" });
    t.must.equal(results.map(({ path, status }) => `${path.slice(1).join(" > ")}: ${status}`), [
      "counts up > counts > starts at 1: passed",
      "counts up > goes up: passed",
      "counts up #2 > counts > starts at 1: passed",
      "counts up #2 > goes up: failed",
    ]);
    t.must.matches(report, /subject \(.*contracts_test\.ts:\d+\) = /);
  });

  s.it("is held against the subject's type", async (t) => {
    // @ts-expect-error: a Counter has next()
    const { failed } = await sandbox((s) => s.fulfils(counts, () => ({})));
    t.must.true(failed);
  });
});
