import { type BisectOptions, investigate } from "../../bisect/investigate.ts";
import type { Result } from "../../bisect/run.ts";

/** Whether a test fails, given the numbers of all tests in the run. */
export type Rule = (running: Set<number>) => boolean;

export const idOf = (number: number) => number.toString(16).padStart(8, "0");
export const numberOf = ({ id }: Result) => parseInt(id, 16);

/** Tests numbered from 0, which run in that order and pass unless a rule says otherwise. */
export class FakeSuite {
  /** The numbers of the tests in each run so far. */
  readonly runs: number[][] = [];
  fileOf = (_number: number) => "a_test.ts";
  readonly #tests: number[];
  readonly #rules: Record<number, Rule>;

  constructor(size: number, rules: Record<number, Rule>) {
    this.#tests = Array.from({ length: size }, (_, number) => number);
    this.#rules = rules;
  }

  /** The finding, with tests as their numbers. */
  async bisect(options: Partial<BisectOptions> = {}) {
    const run = (ids?: string[]) => Promise.resolve(this.#run(ids));
    const finding = await investigate(run, { mostIds: 10_000, onStep() {}, ...options });
    return {
      kind: finding.kind,
      ..."victim" in finding && { victim: numberOf(finding.victim) },
      ..."culprits" in finding && { culprits: finding.culprits.map(numberOf) },
    };
  }

  #run(ids?: string[]) {
    const numbers = ids?.map((id) => parseInt(id, 16)).sort((a, b) => a - b) ?? this.#tests;
    this.runs.push(numbers);
    const results = numbers.map((number): Result => ({
      id: idOf(number),
      path: ["fake", String(number)],
      status: this.#rules[number]?.(new Set(numbers)) ? "failed" : "passed",
      attempts: 1,
      seed: 1,
      file: this.fileOf(number),
      line: 1,
    }));
    const status = results.some(({ status }) => status === "failed") ? 1 : 0;
    return { ids, results, status, output: "" };
  }
}

/** Fails when all of these tests run. */
export const needs = (...culprits: number[]): Rule => (running) =>
  culprits.every((culprit) => running.has(culprit));
