/** Reads `TESTCASE_*` settings as text, and the seed, which specs and fixtures share. */

import { withoutForwarder } from "./forwarders.ts";
import { deno, readEnv } from "./runtime.ts";

/** The `TESTCASE_*` words after `--` on Deno's command line, as name and value. */
export function settingArguments(): [name: string, value: string | undefined][] {
  return (deno?.args ?? []).flatMap((word) => {
    const found = /^(?:--)?(TESTCASE_[^=]*)(?:=(.*))?$/is.exec(word);
    return found ? [[found[1].toUpperCase(), found[2]]] : [];
  });
}

/** The trimmed value of a setting. An argument beats the environment, and empty means unset. */
export function readSetting(name: string): string | undefined {
  const argument = settingArguments().findLast(([given]) => given === name);
  return (argument ? argument[1] : readEnv(name))?.trim() || undefined;
}

/** Parses the text of `TESTCASE_SEED`. */
export function parseSeed(text: string): number {
  const seed = /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
  if (Number.isSafeInteger(seed)) return seed === 0 ? 0 : seed; // "-0" is 0.
  throw new RangeError(
    `TESTCASE_SEED must be a whole number from -(2^53 - 1) to 2^53 - 1, such as 81736, ` +
      `but it is ${JSON.stringify(text)}.`,
  );
}

/** Web Crypto takes longer to load than a small file of tests takes to run. */
const random = withoutForwarder(Math.random);

let chosenSeed: number | undefined;

/** `TESTCASE_SEED`, or else one seed for the whole process: `preferred`, or one chosen at random. */
export function runSeed(preferred?: number): number {
  if (chosenSeed === undefined) {
    const text = readSetting("TESTCASE_SEED");
    chosenSeed = text === undefined
      ? preferred ?? (random() * 1_000_000_000) >>> 0
      : parseSeed(text);
  }
  return chosenSeed;
}
