// Apart from Jest's matchers, since the two packages overwrite each other's global state.

import { match, must } from "../../assert/mod.ts";
import { spec } from "../../spec/mod.ts";
import { failure, load } from "./support.ts";

spec("with Vitest", (s) => {
  s.test("its matchers are honoured", async () => {
    const { expect } = await load("vitest");
    must.notEqual({ id: "b" }, { id: expect.stringMatching(/a/) });
    must.contains(
      failure(() => must.notEqual({ id: "a" }, { id: expect.stringMatching(/a/) })).message,
      "{ id: StringMatching(/a/) }",
    );
  });

  s.test("its matchers can see into Sets and Maps", async () => {
    const { expect } = await load("vitest");
    const tagged = (tag: string) => expect.objectContaining({ tags: new Set([tag]) });
    must.equal({ tags: new Set(["a"]) }, tagged("a"));
    failure(() => must.equal({ tags: new Set(["a"]) }, tagged("b")));
  });

  s.test("its matchers pass on that one of ours cannot read its value", async () => {
    const { expect } = await load("vitest");
    const [reply, part] = [{ body: "{oops" }, { body: match.json({ a: 1 }) }];
    failure(() => must.notEqual(reply, expect.objectContaining(part)));
    failure(() => must.equal(reply, expect.not.objectContaining(part)));
    must.equal(["{oops", '{"a":1}'], expect.arrayContaining([part.body]));
  });

  s.test("a failure gets no second diff, which would know nothing of its matchers", async () => {
    const { processError } = await load("npm:@vitest/utils@5.1.2/error");
    const error = failure(() => must.equal({ id: "a", n: 1 }, { id: match.any(String), n: 2 }));
    must.nil(processError(error).diff);
    must.equal(error.actual, { id: "a", n: 1 });
    must.notNil(processError(Object.assign(new Error(), { actual: [1], expected: [2] })).diff);
  });
});
