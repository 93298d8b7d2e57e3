const LIBRARY = new URL("../../mod.ts", import.meta.url).href;

export interface Finished {
  code: number;
  /** Standard output, then standard error. */
  output: string;
}

/** A folder of test files outside the checkout, in which commands run as a user would run them. */
export class Project implements Disposable {
  readonly folder = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "testcase-" }));

  /** The files import the library as "@testcase/testcase". */
  constructor(files: Record<string, string>) {
    this.write("deno.json", JSON.stringify({ imports: { "@testcase/testcase": LIBRARY } }));
    for (const [name, text] of Object.entries(files)) this.write(name, text);
  }

  write(name: string, text: string) {
    Deno.mkdirSync(`${this.folder}/${name}`.replace(/\/[^/]*$/, ""), { recursive: true });
    Deno.writeTextFileSync(`${this.folder}/${name}`, text);
  }

  read(name: string) {
    return Deno.readTextFileSync(`${this.folder}/${name}`);
  }

  /** Runs `deno test`, without type checking, which would take most of the time. */
  test(args: string[] = [], env: Record<string, string> = {}) {
    return this.deno(["test", "--no-check", ...args], env);
  }

  deno(args: string[], env: Record<string, string> = {}) {
    return this.#run(Deno.execPath(), args, env);
  }

  /** Runs a line as if it were pasted into a shell. */
  paste(line: string) {
    const path = `${Deno.execPath().replace(/\/[^/]*$/, "")}:${Deno.env.get("PATH")}`;
    return this.#run("bash", ["-c", line], { PATH: path });
  }

  async #run(command: string, args: string[], env: Record<string, string>): Promise<Finished> {
    const inherited = Object.entries(Deno.env.toObject())
      .filter(([name]) => !/^(TESTCASE_|CI$|FORCE_COLOR$|RUST_BACKTRACE$)/.test(name));
    const { code, stdout, stderr } = await new Deno.Command(command, {
      args,
      cwd: this.folder,
      clearEnv: true,
      env: { ...Object.fromEntries(inherited), NO_COLOR: "1", ...env },
      stdin: "null",
      signal: AbortSignal.timeout(600_000),
    }).output();
    return { code, output: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.folder, { recursive: true });
  }
}

/** A project with the one file `a_test.ts`, which has the library's main names in scope. */
export function projectWith(source: string) {
  const imports = `import { benchmark, documentReporter, spec } from "@testcase/testcase";`;
  return new Project({ "a_test.ts": `${imports}\n${source}` });
}

/** The command of each replay line in a run's output. */
export function replayLines(output: string) {
  return [...output.matchAll(/^\s*Replay: (.*)$/gm)].map(([, command]) => command);
}
