import type { TestResult } from "../../../spec/mod.ts";
import type { Project, TestOptions } from "./project.ts";
import { runnerOf } from "./runtimes.ts";

export type ReportLine = Omit<TestResult, "errors" | "log">;

/** A `testcase` element of the runner's JUnit output. */
export interface JunitCase {
  /** Without the names of its scopes, which only some runners put before it. */
  name: string;
  status: "passed" | "failed" | "skipped";
  attributes: Record<string, string>;
  /** What is inside the element. */
  text: string;
}

/** Runs the tests with `TESTCASE_REPORT` set. */
export async function withReport(project: Project, options: TestOptions = {}) {
  const file = `${crypto.randomUUID()}.jsonl`;
  const permission = project.runtime.kind === "deno" ? [`--allow-write=${file}`] : [];
  const run = await project.test({
    ...options,
    flags: [...permission, ...options.flags ?? []],
    env: { TESTCASE_REPORT: file, ...options.env },
  });
  const lines = project.has(file) ? parseReport(project.read(file)) : [];
  /** The status of each test, by its own name. */
  const statuses = Object.fromEntries(lines.map(({ path, status }) => [path.at(-1), status]));
  return { run, lines, statuses };
}

export function parseReport(text: string): ReportLine[] {
  return text.trimEnd().split("\n").map((line) => JSON.parse(line));
}

/** Runs the tests with the runner's JUnit reporter, which gives the runner's own view of them. */
export async function withJunit(project: Project, options: TestOptions = {}) {
  const file = `${crypto.randomUUID()}.xml`;
  const flags = {
    deno: [`--junit-path=${file}`],
    bun: ["--reporter=junit", `--reporter-outfile=${file}`],
    node: ["--test-reporter=junit", `--test-reporter-destination=${file}`],
    vitest: ["--reporter=junit", `--outputFile.junit=${file}`],
  }[runnerOf(project.runtime)];
  const run = await project.test({ ...options, flags: [...flags, ...options.flags ?? []] });
  if (!project.has(file)) throw new Error(`There is no JUnit file:\n${run.output}`);
  const xml = project.read(file);
  const cases = parseJunit(xml);
  const statuses = Object.fromEntries(cases.map(({ name, status }) => [name, status]));
  return { run, xml, cases, statuses };
}

const TESTCASE = /<testcase((?:\s+\w+="[^"]*")*)\s*(?:\/>|>(.*?)<\/testcase>)/gs;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", quot: '"', apos: "'", amp: "&" };

function parseJunit(xml: string): JunitCase[] {
  const decode = (text: string) => text.replace(/&(\w+);/g, (all, name) => ENTITIES[name] ?? all);
  return [...xml.matchAll(TESTCASE)].map(([, head, body = ""]) => {
    const attributes = Object.fromEntries(
      [...head.matchAll(/(\w+)="([^"]*)"/g)].map(([, name, value]) => [name, decode(value)]),
    );
    const status = /<(?:failure|error)\b/.test(body)
      ? "failed"
      : /<skipped\b/.test(body)
      ? "skipped"
      : "passed";
    return { name: attributes.name.split(" > ").at(-1)!, status, attributes, text: decode(body) };
  });
}
