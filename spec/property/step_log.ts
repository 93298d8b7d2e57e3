/** The steps of a simulation, each with what it logged, for the report. */

import { HeadAndTail } from "../../internal/head_and_tail.ts";
import { EvidenceLog } from "../run/attempt/evidence.ts";

const STEPS_AT_EACH_END = 100;

interface SimulationStep {
  number: number;
  name: string;
  /** The number of the first step of its round. */
  first: number;
  log?: EvidenceLog;
}

export class StepLog {
  count = 0;
  readonly #steps = new HeadAndTail<SimulationStep>(STEPS_AT_EACH_END);
  #first = 1;
  #latest: SimulationStep | undefined;
  #isStarting = false;

  startRound(): void {
    this.#first = this.count + 1;
  }

  /** Adds a step, and runs it with the function that writes to its log. */
  async step(name: string, run: (write: (values: unknown[]) => void) => unknown): Promise<void> {
    const step = this.#latest = { number: ++this.count, name, first: this.#first };
    this.#steps.add(step);
    let result: unknown;
    this.#isStarting = true;
    try {
      result = run((values) => writeTo(step, values));
    } finally {
      this.#isStarting = false;
    }
    await result;
  }

  /** Takes a line that another `t` logged, if only one step can have caused it. */
  write(values: unknown[]): boolean {
    const step = this.#latest;
    if (!step || (step.number > step.first && !this.#isStarting)) return false;
    writeTo(step, values);
    return true;
  }

  render(): string {
    return this.#steps.list((count) => `... ${count} more steps ...`)
      .map((step) => typeof step === "string" ? step : describe(step))
      .join("\n");
  }
}

function writeTo(step: SimulationStep, values: unknown[]): void {
  (step.log ??= new EvidenceLog()).log(values);
}

function describe({ number, name, first, log }: SimulationStep): string {
  const others = number - first === 1 ? `${first}` : `${first} to ${number - 1}`;
  const heading = `${number}. ${name}${number > first ? ` (overlaps ${others})` : ""}`;
  const lines = log?.finish().log.flatMap((text) => text.split("\n")) ?? [];
  return lines.length === 1 ? `${heading}: ${lines[0]}` : [heading, ...lines].join("\n     ");
}
