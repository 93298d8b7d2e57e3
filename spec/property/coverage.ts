/** What a search has covered. One that passed without having tested what it was asked to fails. */

import { plural, quote } from "../../internal/printable.ts";
import type { Scope, Test } from "../declare/tree.ts";
import type { PlannedNode, PlannedScope, PlannedTest } from "../plan/planned.ts";
import { LEFT_OUT } from "../plan/select.ts";
import type { SearchSummary } from "../reporter.ts";
import type { Verdict } from "../run/verdict.ts";

export class Coverage {
  runs = 0;
  faults = 0;
  /** The most calls that one run made. */
  calls = 0;
  hasFaultableCall = false;
  hasOverlap = false;
  /** Undefined unless `simulate` was asked for overlapping steps. */
  haveStepsOverlapped: boolean | undefined;
  readonly names: Set<string> = new Set();
  /** For each label of `t.sometimes`, in how many runs its condition held. */
  readonly sometimes: Map<string, number> = new Map();

  add({ simulator, hasOverlap, haveStepsOverlapped, sometimes }: Verdict): void {
    this.runs++;
    this.hasOverlap ||= hasOverlap === true;
    if (haveStepsOverlapped !== undefined) this.haveStepsOverlapped ||= haveStepsOverlapped;
    sometimes?.forEach((held, label) =>
      this.sometimes.set(label, (this.sometimes.get(label) ?? 0) + Number(held))
    );
    if (!simulator) return;
    for (const { planned } of simulator.injected) if (planned) this.faults++;
    if (simulator.injected.length === 0) this.calls = Math.max(this.calls, simulator.callCount);
    this.hasFaultableCall ||= simulator.calls.length > 0;
    for (const name of simulator.names) this.names.add(name);
  }

  get summary(): SearchSummary {
    return { runs: this.runs, calls: this.calls, faults: this.faults };
  }

  describe(): string {
    return `${plural(this.runs, "run")}, ${plural(this.calls, "call")} and ${
      plural(this.faults, "fault")
    }`;
  }

  /** Why the search does not count, although every run passed. */
  problem(test: PlannedTest): string | undefined {
    const { faults, races } = test.options;
    const problems = [
      this.#missedLabels(),
      ...faults?.except.map((name) => {
        const where = unmetIn(test, faults.owner, `except ${name}`, this.names.has(name));
        return where &&
          `${quote(name)} in "except" matches nothing in ${where}. It takes an origin, a ` +
            `route as it was declared, or the name or name.method of a remote` +
            `${this.names.size > 0 ? `, here: ${[...this.names].slice(0, 20).join(", ")}` : ""}.`;
      }) ?? [],
      faults &&
      sentence(unmetIn(test, faults.owner, "faults", this.hasFaultableCall), NOTHING_FAULTED),
      races && sentence(unmetIn(test, races.owner, "races", this.hasOverlap), NOTHING_OVERLAPPED),
    ];
    return problems.filter(Boolean).join("\n") || undefined;
  }

  #missedLabels(): string | undefined {
    const labels = [...this.sometimes];
    const missed = labels.filter(([, count]) => count === 0).map(([label]) => quote(label));
    if (missed.length === 0) return undefined;
    const shares = labels.map(([label, count]) =>
      `\n  ${quote(label)}: ${count} of ${this.runs} (${
        Number((100 * count / this.runs).toPrecision(2))
      }%)`
    );
    return `The condition of t.sometimes() never held for ${
      missed.join(" and ")
    }, so the search did ` +
      `not test that case. Draw values that lead to it, or make more runs. It held in these runs:${
        shares.join("")
      }`;
  }
}

const NOTHING_FAULTED =
  `Nothing could be faulted in WHERE, so "faults" tested nothing. The body must ` +
  `call a fakeService, a remote() or t.faults.point(), with a kind that is allowed and that "except" ` +
  `does not name. Calls in hooks are not faulted.`;

const NOTHING_OVERLAPPED =
  `No two calls ever overlapped in WHERE, so "races" tested nothing. Start ` +
  `two things at once, as with Promise.all, that each call a fakeService, a remote() or t.yield().`;

function sentence(where: string | undefined, text: string): string | undefined {
  return where && text.replace("WHERE", () => where);
}

/** For each scope with the option, and each condition: how many of its tests have yet to miss it. */
const testsLeft = new WeakMap<Scope, Map<string, number>>();

/**
 * Where a condition on an option was not met, if that is known by now. An option of a scope needs only
 * one test that meets it, so that is known after the scope's last test, and only if none was left out.
 */
function unmetIn(
  test: PlannedTest,
  owner: Scope | Test,
  condition: string,
  isMet: boolean,
): string | undefined {
  if (owner.kind === "test") return isMet ? undefined : "this test";
  if (!testsLeft.has(owner)) testsLeft.set(owner, new Map());
  const counts = testsLeft.get(owner)!;
  const option = condition === "races" ? "races" : "faults";
  const left = isMet ? Infinity : (counts.get(condition) ?? countTests(test, owner, option)) - 1;
  counts.set(condition, left);
  return left > 0 ? undefined : `any test of ${quote(owner.fullName)}`;
}

function countTests(test: PlannedTest, owner: Scope, option: "faults" | "races"): number {
  let planned: PlannedScope = test.parent;
  while (planned.scope !== owner) planned = planned.parent!;
  const count = (node: PlannedNode): number => {
    if (node.kind === "scope") return node.children.reduce((sum, child) => sum + count(child), 0);
    if (node.options[option]?.owner !== owner) return 0;
    return node.exclusion === LEFT_OUT ? Infinity : node.exclusion ? 0 : 1;
  };
  return count(planned);
}
