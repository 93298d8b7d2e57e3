/** An answer that changes from call to call. */

import { currentContext, TestLocal } from "../../core/context.ts";
import { outcomeOf, routeOfCall } from "./route.ts";
import type { AnswerFunction, FakeAnswer } from "./service_types.ts";

/**
 * An answer for a fake route that gives these answers in turn, and then repeats the last. Each may be
 * any kind of answer. Each test starts from the first.
 *
 * @example
 * ```ts
 * import { fakeService, sequence, spec } from "@testcase/testcase";
 *
 * spec("a service that recovers", (s) => {
 *   const health = fakeService(s, "https://api.example.com").route("GET /health");
 *   health.answer.letValue(s, sequence(new Response(null, { status: 503 }), { ok: true }));
 *
 *   s.it("is down, and then up", async (t) => {
 *     const status = async () => (await fetch("https://api.example.com/health")).status;
 *     t.must.equal([await status(), await status(), await status()], [503, 200, 200]);
 *   });
 * });
 * ```
 */
export function sequence<Params = Record<string, string>, Body = unknown, Reply = unknown>(
  ...answers: FakeAnswer<NoInfer<Params>, NoInfer<Body>, NoInfer<Reply>>[]
): AnswerFunction<Params, Body, Reply> {
  if (answers.length === 0 || answers.includes(undefined as never)) {
    throw new TypeError(
      `sequence() needs one or more answers, and none that is undefined, as in ` +
        `sequence(new Response(null, { status: 503 }), { id: 1 }).`,
    );
  }
  /** For each route that it answers, how many calls it has had. */
  const counts = new TestLocal<Map<unknown, number>>();
  return function sequence(call) {
    const context = currentContext();
    const byRoute = counts.get(context) ?? (context ? counts.set(context, new Map()) : new Map());
    const route = routeOfCall.get(call);
    const count = byRoute.get(route) ?? 0;
    byRoute.set(route, count + 1);
    return outcomeOf(answers[Math.min(count, answers.length - 1)], call) as never;
  };
}
