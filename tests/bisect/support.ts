import { toPath } from "../../internal/call_site.ts";
import { Project } from "../support/project.ts";

export const BISECT = toPath(new URL("../../bisect/mod.ts", import.meta.url).href);
export const DENO_TEST = [Deno.execPath(), "test", "--no-check"];

/** A project whose `a_test.ts` has `spec` and a set called `state`, and with its own TMPDIR. */
export class Suspects extends Project {
  readonly temporary = `${this.folder}/tmp`;

  constructor(source: string) {
    super({});
    Deno.mkdirSync(this.temporary);
    this.spec("a_test.ts", source);
  }

  spec(file: string, source: string) {
    const start = `import { spec } from "@testcase/testcase"; const state = new Set();`;
    this.write(file, `${start}\n${source}`);
  }

  /** Bisects with the seed 1, in the order of declaration. */
  bisect(command = [...DENO_TEST, "-A"]) {
    return this.deno(["run", "-A", BISECT, "--seed=1", "--", ...command], {
      TMPDIR: this.temporary,
      TESTCASE_ORDER: "defined",
    });
  }

  get leftovers() {
    return [...Deno.readDirSync(this.temporary)].map(({ name }) => name);
  }
}

/** A process that has ended but was not yet collected still takes signals, so this asks `ps`. */
export function isAlive(pid: number) {
  const { stdout } = new Deno.Command("ps", { args: ["-o", "stat=", "-p", `${pid}`] }).outputSync();
  return /^\s*[^Z\s]/.test(new TextDecoder().decode(stdout));
}
