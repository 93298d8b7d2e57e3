/** Maps a plan to Deno's tests and steps. */

import { plural } from "../../../internal/printable.ts";
import { placeOfNode, type Scope, type Test } from "../../declare/tree.ts";
import { overlaps } from "../../plan/order.ts";
import type { PlannedNode, PlannedScope, PlannedTest } from "../../plan/planned.ts";
import { oneLine } from "../../report/text.ts";
import { isBelowState } from "../../run/scope_run.ts";
import type { TestOutcome } from "../../report/spec_report.ts";
import type { HostedRun } from "../hosted_run.ts";
import { describeSkip, flatName, joinReports, nameWithReason, OUTSIDE } from "../common.ts";
import { runCompact } from "../compact.ts";
import {
  denoApi,
  type DenoTestContext,
  type DenoTestDefinition,
  fail,
  OUTLIVED,
  OVERLAPPING,
  registerTest,
  step,
} from "./deno_runner.ts";

function ignored(name: string): DenoTestDefinition {
  return { name, ignore: true, fn() {} };
}

function register(run: HostedRun, node: Scope | Test, own: DenoTestDefinition): void {
  registerTest(node, { ...run.plan.options.deno, only: run.plan.focused, ...own });
}

/** A step that has started cannot become an ignored one, so a skip shows as one inside it. */
function show(
  context: DenoTestContext,
  test: PlannedTest,
  outcome: TestOutcome,
): Promise<unknown> | void {
  if (outcome.status === "failed") fail(outcome.report);
  else if (outcome.status !== "passed") {
    return step(context, test.test, ignored(describeSkip(outcome)));
  }
}

export function registerNested(run: HostedRun, flatRuns: FlatRuns): void {
  const { root } = run.plan;
  // An ignored test shows no steps, and one that ran would count as a pass.
  if (root.lastTurn < 0) return registerFlat(run, flatRuns);
  // Reading the places in one go takes less time than reading each between two steps.
  for (const { test } of run.plan.tests) placeOfNode(test);
  register(run, root.scope, {
    name: oneLine(root.scope.name),
    async fn(context) {
      await flatRuns.moveTo();
      await run.within(root, () => runChildren(run, root, context));
      fail(await run.finish());
    },
  });
}

async function runChildren(
  run: HostedRun,
  scope: PlannedScope,
  context: DenoTestContext,
): Promise<void> {
  const isParallel = scope.options.limits.length > 0;
  // The step of the scope that owns a shared value checks for leaks, on behalf of its tests.
  const sanitizers = scope.scope.hasShared ? OUTLIVED : undefined;
  const overlapping: Promise<unknown>[] = [];
  for (const child of scope.children) {
    if (isParallel && overlaps(child)) {
      overlapping.push(runChild(run, child, context, OVERLAPPING));
      continue;
    }
    if (overlapping.length > 0) await Promise.all(overlapping.splice(0));
    await runChild(run, child, context, sanitizers);
  }
  await Promise.all(overlapping);
}

async function runChild(
  run: HostedRun,
  node: PlannedNode,
  context: DenoTestContext,
  sanitizers: Partial<DenoTestDefinition> | undefined,
): Promise<void> {
  if (node.kind === "scope") {
    await step(context, node.scope, {
      name: oneLine(node.scope.name),
      ignore: node.children.length === 0,
      ...sanitizers,
      fn: async (inner) => fail(await run.within(node, () => runChildren(run, node, inner))),
    });
    return;
  }
  const name = oneLine(node.test.name);
  const turn = node.exclusion ? undefined : run.awaitTurn(node);
  if (turn) await turn;
  const exclusion = run.exclusionOf(node);
  if (exclusion && !node.exclusion) await run.takeTurn(node, context);
  const fn = async (inner: DenoTestContext) =>
    await show(inner, node, await run.takeTurn(node, inner));
  const definition = exclusion ? ignored(nameWithReason(name, exclusion)) : { name, fn };
  await step(context, node.test, Object.assign(definition, sanitizers));
}

/** The runs of a file that no single Deno test encloses. Deno's filter may drop their last test. */
export class FlatRuns {
  readonly #runs: HostedRun[] = [];
  readonly #reports: (string | undefined)[] = [];
  #open: HostedRun | undefined;

  add(run: HostedRun): void {
    if (this.#runs.push(run) > 1) return;
    denoApi.test.afterAll(async () => {
      for (const each of this.#runs) this.#reports.push(await each.finish());
      fail(joinReports(...this.#reports));
    });
  }

  /** Ends the flat spec that ran last, so that its scopes do not stay open around another's. */
  async moveTo(next?: HostedRun): Promise<void> {
    const previous = this.#open;
    this.#open = next;
    if (previous && previous !== next) this.#reports.push(await previous.finish());
  }
}

export function registerFlat(run: HostedRun, flatRuns: FlatRuns): void {
  const { root, tests } = run.plan;
  flatRuns.add(run);
  const { sanitizeOps, sanitizeResources } = run.plan.options.deno ?? {};
  const unchecked = tests.filter(({ test, exclusion }) => !exclusion && isBelowState(test.parent));
  if ((sanitizeOps || sanitizeResources) && unchecked.length > 0) {
    run.print(
      `${
        oneLine(root.scope.name)
      }: in the flat layout, Deno cannot check for leaks below shared, ` +
        `beforeAll or afterAll (${plural(unchecked.length, "test")}). The other layouts can.`,
    );
  }
  if (tests.length === 0) register(run, root.scope, ignored(oneLine(root.scope.name)));
  for (const test of tests) {
    const name = flatName(test);
    register(
      run,
      test.test,
      test.exclusion ? ignored(nameWithReason(name, test.exclusion)) : {
        name,
        ...isBelowState(test.test.parent) && OUTLIVED,
        async fn(context) {
          await flatRuns.moveTo(run);
          const outcome = await run.testAlone(test, context);
          // Deno leaves a failure out of its JUnit file unless a test or a step has it.
          const problems = test.turn === root.lastTurn && await run.finish();
          if (problems) {
            const name = `${oneLine(root.scope.name)}, ${OUTSIDE}`;
            await step(context, root.scope, { name, fn: () => fail(problems) });
          }
          await show(context, test, outcome);
        },
      },
    );
  }
}

export function registerCompact(run: HostedRun, flatRuns: FlatRuns): void {
  const { scope, lastTurn } = run.plan.root;
  if (lastTurn < 0) flatRuns.add(run);
  register(run, scope, {
    name: oneLine(scope.name),
    ignore: lastTurn < 0,
    async fn(context) {
      await flatRuns.moveTo();
      const outcome = await runCompact(run, context);
      // Besides, an ignored step is what keeps --update-snapshots from deleting those not seen.
      if (outcome.ignored > 0) await step(context, scope, ignored(`${outcome.ignored} not run`));
      fail(outcome.report);
      run.print(outcome.counts);
    },
  });
}
