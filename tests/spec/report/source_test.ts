import { spec, type TestCase } from "../../../mod.ts";
import { tokenize } from "../../../spec/report/tokens.ts";
import { sandbox } from "../../support/sandbox.ts";

const LIBRARY = new URL("../../../mod.ts", import.meta.url).href;
const FAILS = `s.it("fails", () => { throw new Error(); });`;

/** The report of a spec whose file has these lines. Secrets in them start with "zq" or "739". */
async function reportOf(t: TestCase, lines: string, lineEnd = "\n") {
  const folder = Deno.realPathSync(t.tempDir());
  Deno.writeTextFileSync(
    `${folder}/helper.ts`,
    `import { variable } from "${LIBRARY}";
    export const imported = variable("imported").secret();
    export const hide = (it) => it.secret();`,
  );
  const source =
    `import { hide, imported } from "./helper.ts";\nexport default (s) => {\n${lines}\n};`;
  Deno.writeTextFileSync(`${folder}/a.ts`, source.replaceAll("\n", lineEnd));
  const define = (await import(`file://${folder}/a.ts`)).default;
  const { report } = await sandbox(define);
  return report.split("\n").filter((line) => /^[ >\d]+\| /.test(line)).join("\n");
}

/** A test that fails just above `code`, which so never runs. */
const before = (code: string) => `s.it("fails", (t) => {\nthrow new Error();\n${code}\n});`;
/** A test that fails just below the end of `code`, which does not run either. */
const after = (code: string) =>
  `s.it("fails", (t) => { if (!t) {\n${code}\n} throw new Error();\n});`;
const KEY = `const key = s.let(() => "").secret();\n\n\n`;

spec("a source excerpt", (s) => {
  s.describe("hides", (s) => {
    s.table({
      "a number": `s.letValue(739).secret();\n${FAILS}`,
      "other kinds of number": `s.let(() => [0x739, 7_39n, 1.739e-3, -.739]).secret();\n${FAILS}`,
      "a regular expression": `s.let(() => /zq["(]/).secret();\n${FAILS}`,
      "a template": `s.let(() => \`zq\${1 + 739}zq\${\`zq\`}zq\`).secret();\n${FAILS}`,
      "a template of many lines": `s.let(() => \`${"zq);\n".repeat(40)}zq\`).secret();\n${FAILS}`,
      "a string that goes on": `s.let(() => 'zq\\\nzq\\'zq').secret();\n${FAILS}`,
      "a chain of many lines":
        `s\n.let<Map<1, 2>>(() => ({\na: "zq", // zq\nb: 739 }))\n.secret(); ${FAILS}`,
      "a shared value": `s.shared(() => 739).secret();\n${FAILS}`,
      "a variable that becomes secret later":
        `const a = s.let(() => "zq");\n${FAILS}\n\na.secret();`,
      "a variable that a helper makes secret": `hide(s.let(() => "zq"));\n${FAILS}`,
      "an override": `${KEY}key.let(s, () => "zq" + 739);\n${FAILS}`,
      "a set": KEY + before(`key.set(t, "zq");`),
      "a set of many lines": KEY + after(`key.set(\nt,\n"zq" +\n"zq",\n);`),
      "a set on an imported variable": before(`imported.set(t, { pin: 739 });`),
      "a set through another name": `${KEY}const same = key;\n${before(`same.set(t, "zq");`)}`,
      "a set on a member": `${KEY}const all = { key };\n${before(`all.key.set(t, "zq");`)}`,
      "a constant that is set later": KEY +
        before(`const a = "zq", b: string = a + 739;\nkey.set(t, b);`),
      "a constant that is spread":
        `const a = ["zq"];\n${FAILS}\n\ns.context("b", (s) => { s.let(() => [...a]).secret(); });`,
      "an init with a name":
        `const a = () => "zq";\n${FAILS}\n\ns.context("b", (s) => { s.let(a).secret(); });`,
      "a function that an init calls":
        `function a() { return 739; }\n${FAILS}\n\ns.context("b", (s) => { s.let(() => a()).secret(); });`,
      "a sum in a header": before(`({ authorization: "Bearer " + "zq" });`),
      "a header of many lines": after(`({ "Proxy-Authorization":\n"zq"\n+ "zq" });`),
      "a header that a call makes": before(`({ authorization: \`Basic \${btoa("zq")}\` });`),
      "a header that is set": before(`h.set("cookie", ["zq", 739].join("="));`),
      "a header that is assigned": before(`h["authorization"] = "zq" + "zq"; h.cookie = "zq";`),
      "a header that is compared": before(`t.must.equal(h.get("authorization"), "zq" + "zq");`),
      "a bearer token": before(`t.expect(header).toBe("Bearer " + "zq");`),
      "a header in JSON": before(`send('{"cookie": "zq"}');`),
      "the constant of a header": before(`const id = "zq";\n\n({ cookie: \`id=\${id}\` });`),
    }, async (t, lines) => {
      for (const lineEnd of ["\n", "\r\n"]) {
        const excerpt = await reportOf(t, lines, lineEnd);
        t.must.containsAll(excerpt, ["[hidden]", "throw new Error()"]);
        t.must.notMatches(excerpt, /zq|7_?39/);
      }
    });
  });

  s.describe("keeps", (s) => {
    s.table({
      "the statement before a secret": `s.let(() => "kept")\ns.let(() => 1).secret()\n${FAILS}`,
      "the statement after a secret": `s.let(() => 1).secret()\ns.let(() => "kept")\n${FAILS}`,
      "a set on another variable": `${KEY}const a = s.let(() => 1);\n${
        before(`a.set(t, "kept");`)
      }`,
      "a set on a Map": `${KEY}const a = new Map();\n${before(`a.set(t, "kept");`)}`,
      "the next header": before(`({ cookie: "a", accept: "kept" });`),
      "a scope that is named like a header": `s.describe("cookie", (s) => {\n${
        before(`"kept";`)
      }});`,
    }, async (t, lines) => t.must.contains(await reportOf(t, lines), `"kept"`));
  });

  s.it("points at the failing call after a hidden literal", async (t) => {
    const [line, caret] = (await reportOf(t, `s.let(() => 1).secret(); ${FAILS}`)).split("\n")
      .slice(2);
    t.must.equal(caret.indexOf("^"), line.indexOf("new Error"));
  });

  s.it("is left out if a file with secrets cannot be understood", async (t) => {
    t.must.equal(await reportOf(t, `${KEY}if (!s) /\`/.test(s);\n${FAILS}`), "");
  });
});

spec("tokenize", (s) => {
  s.it("pairs the brackets in each source file of spec/ and assert/", (t) => {
    const filesIn = (folder: URL): URL[] =>
      [...Deno.readDirSync(folder)].flatMap(({ name, isFile }) =>
        isFile ? [new URL(name, folder)] : filesIn(new URL(`${name}/`, folder))
      );
    const files = ["spec/", "assert/"].flatMap((name) => filesIn(new URL(name, LIBRARY)));
    t.must.notEmpty(files);
    t.must.empty(files.filter((file) => !tokenize(Deno.readTextFileSync(file)).isBalanced));
  });

  s.it("reads JSX", (t) => {
    t.must.true(tokenize(`f(<a b={1} c="/" />, <p>Don't</p>, (<b>{x}</b>));`).isBalanced);
  });
});
