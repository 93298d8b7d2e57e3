import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, relative } from "node:path";
import { type CommandOptions, type Finished, run } from "./command.ts";
import { binaryOf, DENO_OLDEST, pathWith, runnerOf, type Runtime } from "./runtimes.ts";
import { stage } from "./stage.ts";
import { vitestPackages } from "./vitest.ts";

/** The file that `Project#spec` writes and `Project#test` runs, unless they are given another. */
export const FILE = "a.test.js";

/** On the program's first line, so that its line numbers are those of the text in the test. */
const PRELUDE = `import { contract, documentReporter, httpSpec, spec, Waiter } from ` +
  `"@testcase/testcase"; const note = (text) => console.log("«" + text + "»"); ` +
  `const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));`;

export const VITEST_PROGRAM = "node_modules/vitest/vitest.mjs";

export interface TestOptions {
  /** The runner's own flags. Deno gets only `--allow-env` unless these give it more. */
  flags?: string[];
  env?: Record<string, string>;
  files?: string[];
}

/** What a command did. Its checks show the whole output when they fail, and can be chained. */
export class Run implements Finished {
  readonly code: number;
  readonly output: string;

  constructor({ code, output }: Finished) {
    this.code = code;
    this.output = output;
  }

  /** What the program gave to `note`, in order. */
  get notes() {
    return [...this.output.matchAll(/«(.*?)»$/gm)].map(([, text]) => text);
  }

  /** The distinct commands of the replay lines. */
  get replays() {
    return [...new Set([...this.output.matchAll(/^\s*Replay: (.*)$/gm)].map(([, line]) => line))];
  }

  passed() {
    return this.#check(this.code === 0, `The run exited with ${this.code}`);
  }

  failed() {
    return this.#check(this.code === 1, `The run exited with ${this.code}, not 1`);
  }

  shows(...parts: (string | RegExp)[]) {
    for (const part of parts) this.#check(this.#has(part), `The output lacks ${part}`);
    return this;
  }

  hides(...parts: (string | RegExp)[]) {
    for (const part of parts) this.#check(!this.#has(part), `The output has ${part}`);
    return this;
  }

  noted(...expected: string[]) {
    const [got, wanted] = [this.notes, expected].map((notes) => JSON.stringify(notes));
    return this.#check(got === wanted, `The notes are ${got}, not ${wanted}`);
  }

  #has(part: string | RegExp) {
    return typeof part === "string" ? this.output.includes(part) : part.test(this.output);
  }

  #check(holds: boolean, fault: string) {
    assert.ok(holds, `${fault}:\n\n${this.output.replace(/^/gm, "  | ")}`);
    return this;
  }
}

/** A user's folder outside the checkout, on one runtime. */
export class Project implements Disposable {
  readonly folder = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "testcase-" }));
  readonly runtime: Runtime;

  /** An empty folder. */
  constructor(runtime: Runtime) {
    this.runtime = runtime;
  }

  /** A folder with the library installed: on Deno a link to `form`, and elsewhere the tarball. */
  static async withLibrary(runtime: Runtime, form: "jsr" | "clone" = "jsr") {
    const { [form]: linked, nodeModules } = await stage();
    const project = new Project(runtime);
    if (runtime.kind === "deno") {
      // Deno 2.5 misreads an absolute path here.
      const links = [relative(project.folder, linked)];
      // It also takes a clone with a package.json for an npm package, which needs node_modules.
      const nodeModulesDir = runtime === DENO_OLDEST && form === "clone" ? "auto" : undefined;
      project.write("deno.json", JSON.stringify({ links, nodeModulesDir, lock: false }));
    } else {
      project.write("package.json", JSON.stringify({ type: "module" }));
      await project.install(nodeModules);
    }
    return project;
  }

  /** Links the library from that node_modules folder, the runner, and their commands. */
  async install(nodeModules: string, folder = ".") {
    const link = (target: string, name: string) => {
      const path = `${this.folder}/${folder}/node_modules/${name}`;
      Deno.mkdirSync(dirname(path), { recursive: true });
      Deno.symlinkSync(target, path);
    };
    link(`${nodeModules}/@testcase`, "@testcase");
    link("../@testcase/testcase/bisect/mod.js", ".bin/testcase-bisect");
    if (!this.runtime.vitest) return;
    const packages = await vitestPackages(this.runtime.vitest.version);
    for (const name of ["vitest", "@vitest", ".bin/vitest"]) link(`${packages}/${name}`, name);
  }

  write(name: string, text: string) {
    Deno.mkdirSync(`${this.folder}/${name}`.replace(/\/[^/]*$/, ""), { recursive: true });
    Deno.writeTextFileSync(`${this.folder}/${name}`, text);
  }

  /** Writes a program that has the library's main names, `note(text)` and `sleep(ms)` in scope. */
  spec(source: string, name = FILE) {
    this.write(name, PRELUDE + source);
  }

  read(name: string) {
    return Deno.readTextFileSync(`${this.folder}/${name}`);
  }

  has(name: string) {
    return existsSync(`${this.folder}/${name}`);
  }

  /** The flags that grant a permission, which only Deno needs. */
  allowing(permission: "net" | "read" | "write") {
    return this.runtime.kind === "deno" ? [`--allow-${permission}`] : [];
  }

  /** The words that run the files with the runtime's test runner. */
  testCommand({ flags = [], files = [FILE] }: TestOptions = {}) {
    const { kind, vitest } = this.runtime;
    const start = {
      deno: ["test", "--no-check", "--cached-only", ...flags.includes("-A") ? [] : ["--allow-env"]],
      bun: ["test"],
      // Node 20 would write TAP to a pipe.
      node: ["--test", "--test-reporter=spec", "--test-reporter-destination=stdout"],
      vitest: [VITEST_PROGRAM, "run", "--reporter=verbose", `--pool=${vitest?.pool ?? "forks"}`],
    }[runnerOf(this.runtime)];
    return [kind, ...start, ...flags, ...files.map((file) => `./${file}`)];
  }

  test(options: TestOptions = {}) {
    return this.exec(this.testCommand(options).slice(1), options.env);
  }

  /** Runs the tests, and sends them signals once their output has a text. */
  async interrupt(after: string, signals: Deno.Signal[], options: TestOptions = {}) {
    const words = [await binaryOf(this.runtime), ...this.testCommand(options).slice(1)];
    return this.command(words, options.env, { after, signals });
  }

  /** Runs the runtime's binary with these arguments. */
  async exec(args: string[], env?: Record<string, string>) {
    return this.command([await binaryOf(this.runtime), ...args], env);
  }

  /** Runs a line as if it were pasted into a shell. */
  paste(line: string, env?: Record<string, string>) {
    // The package of Bun's binary lacks this second name. And npx must never fetch a command.
    const tools = `bunx() { bun x --no-install "$@"; }; export npm_config_offline=true;`;
    return this.command(["bash", "-c", `${tools} ${line}`], env);
  }

  /** Runs the tests on a pseudo-terminal. */
  testOnTerminal(env?: Record<string, string>) {
    const words = this.testCommand();
    const args = Deno.build.os === "darwin"
      ? ["-q", "/dev/null", ...words]
      : ["-qec", words.join(" "), "/dev/null"];
    return this.command(["script", ...args], { TERM: "xterm-256color", ...env });
  }

  /** Runs any program in the folder, with the pinned runtime first on its PATH. */
  async command(
    words: string[],
    env?: Record<string, string>,
    interrupt?: CommandOptions["interrupt"],
  ) {
    const own = {
      PATH: await pathWith(this.runtime),
      // Two versions of Deno would keep replacing each other's compiled modules.
      DENO_DIR: `${(await stage()).caches}/${this.runtime.name}`,
    };
    return new Run(await run(words, { cwd: this.folder, env: { ...own, ...env }, interrupt }));
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.folder, { recursive: true });
  }
}
