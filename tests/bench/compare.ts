/** Runs contenders side by side, and prints how they compare. */

import { succeed } from "../runtimes/harness/command.ts";
import { binaryOf, BUN, DENO, NODE } from "../runtimes/harness/runtimes.ts";

export interface Contender {
  /** Gets the files as its last arguments. */
  command: string[];
  /** The text of one file, or of several. */
  source: string | string[];
  /** What its output must hold, to show that it did the work. A line `ms: 1.5` replaces its time. */
  proof: RegExp;
  needsStd?: boolean;
}

export interface Group {
  title: string;
  contenders: Record<string, Contender>;
  ratios: [ours: string, peer: string, atMost?: number][];
}

export interface Track {
  folder: string;
  rounds: number;
  hasStd: boolean;
}

interface Lap {
  ms: number;
  bytes: number;
}

/** Of our runtimes only Bun tells the peak memory of a child, which covers its children too. */
const STOPWATCH = `
  const log = require("node:fs").openSync("output.log", "w");
  const start = performance.now();
  const child = Bun.spawnSync(JSON.parse(process.env.COMMAND), { stdout: log, stderr: log });
  const ms = performance.now() - start;
  console.log(JSON.stringify({ ms, bytes: child.resourceUsage.maxRSS, code: child.exitCode }));`;

const RUNTIMES = { deno: DENO, node: NODE, bun: BUN };

async function lap(
  { folder }: Track,
  files: string[],
  { command, proof }: Contender,
): Promise<Lap> {
  const binary = await binaryOf(RUNTIMES[command[0] as keyof typeof RUNTIMES]);
  const env = { COMMAND: JSON.stringify([binary, ...command.slice(1), ...files]) };
  const measured = await succeed([await binaryOf(BUN), "-e", STOPWATCH], { cwd: folder, env });
  const { ms, bytes, code } = JSON.parse(measured);
  const output = Deno.readTextFileSync(`${folder}/output.log`);
  if (code !== 0 || !proof.test(output)) {
    throw new Error(`${env.COMMAND} failed:\n${output.slice(-3000)}`);
  }
  return { ms: Number(/^ms: (.*)/m.exec(output)?.[1] ?? ms), bytes };
}

function median(numbers: number[]) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

function duration(ms: number) {
  const [value, unit] = ms >= 1 ? [ms, "ms"] : ms >= 0.001 ? [ms * 1e3, "µs"] : [ms * 1e6, "ns"];
  return `${Number(value.toPrecision(3)).toLocaleString("en")} ${unit}`;
}

export const HEADER = "| Work | Ours | Peer | Ratio | Target |\n| --- | --- | --- | --- | --- |";

/** Takes turns among the contenders, so that the machine's moods touch all alike. */
export async function race(track: Track, { title, contenders, ratios }: Group) {
  const entries = Object.entries(contenders).filter(([, each]) => track.hasStd || !each.needsStd);
  const laps = new Map(entries.map(([name]): [string, Lap[]] => [name, []]));
  const files = entries.map(([, { source }], lane) =>
    [source].flat().map((text, index) => {
      const file = `./lane${lane}-${index}.test.mjs`;
      Deno.writeTextFileSync(`${track.folder}/${file}`, text);
      return file;
    })
  );
  for (let round = 0; round <= track.rounds; round++) {
    for (const [index, [name, contender]] of entries.entries()) {
      const result = await lap(track, files[index], contender);
      if (round > 0) laps.get(name)!.push(result); // The first round fills the caches.
    }
  }
  const time = (name: string) => median(laps.get(name)!.map(({ ms }) => ms));
  const cell = (name: string) =>
    `${name}: ${duration(time(name))}, ${
      Math.round(median(laps.get(name)!.map(({ bytes }) => bytes)) / 2 ** 20)
    } MB`;
  for (
    const [ours, peer, atMost] of ratios.filter(([ours, peer]) => laps.has(ours) && laps.has(peer))
  ) {
    const ratio = time(ours) / time(peer);
    const target = atMost === undefined ? "" : `${atMost}${ratio > atMost ? ", missed" : ""}`;
    console.log(`| ${title} | ${cell(ours)} | ${cell(peer)} | ${ratio.toFixed(2)} | ${target} |`);
  }
}
