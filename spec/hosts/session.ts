/** What the specs of one test file share, from declaring them to printing their reports. */

import { type ApiCall, misuse } from "../declare/misuse.ts";
import { UniqueNames } from "../declare/names.ts";
import { addDeclaredSecrets } from "../declare/secret_variables.ts";
import type { Plan } from "../plan/planned.ts";
import { reportMissingTests } from "../report/missing_tests.ts";
import { Output } from "../report/output.ts";
import { TestFile } from "../run/test_file.ts";
import type { Settings } from "../settings.ts";
import type { Host } from "./host.ts";

export class Session {
  readonly host: Host;
  readonly settings: Settings;
  /** Of the specs. */
  readonly names: UniqueNames = new UniqueNames();
  readonly file: TestFile;
  readonly output: Output;
  readonly #said: Set<string>;
  /** Under `TESTCASE_FAILED`, those of all specs. */
  readonly #plans: Plan[] = [];
  #isDeclaring = false;
  #hasStarted = false;

  /** `previous` is that of an earlier file in this process, whose work may still be going on. */
  constructor(host: Host, settings: Settings, previous?: Session) {
    this.host = host;
    this.settings = settings;
    this.file = new TestFile(previous?.file.secrets ?? new Set());
    this.#said = previous ? previous.#said : new Set();
    const print = (text: string): void =>
      (this.file.interruptedBy && host.signals ? host.signals : host).print(text);
    this.output = new Output({ ...host, print }, this.file.secrets, this.#said);
    if (settings.failed?.size === 0 && this.output.isFirstMention("TESTCASE_FAILED")) {
      this.output.print({ heading: "The TESTCASE_FAILED file lists no failure, so no test runs." });
    }
  }

  add(plan: Plan): void {
    addDeclaredSecrets(this.file.secrets, plan.root.scope);
    this.file.isFocused ||= plan.focused;
    if (this.settings.failed) this.#plans.push(plan);
  }

  /** Called when the runner comes to a spec, even one whose tests are all left out. */
  start(): void {
    const { host, output, settings: { failed } } = this;
    if (!failed || this.#hasStarted) return;
    this.#hasStarted = true;
    const report = (): void => reportMissingTests(failed, this.#plans, output);
    if (host.afterDeclaring) host.afterDeclaring(report);
    else report();
  }

  /** Runs a spec's define function, unless another's is running. */
  whileDeclaring(call: ApiCall, declare: () => void): void {
    if (this.#isDeclaring) {
      throw misuse(call, "was called inside another spec. To nest a scope, use s.describe.");
    }
    this.#isDeclaring = true;
    try {
      declare();
    } finally {
      this.#isDeclaring = false;
    }
  }
}
