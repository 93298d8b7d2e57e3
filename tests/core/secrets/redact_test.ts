import { redact, redactCredentials } from "../../../core/secrets/redact.ts";
import { type Random, spec } from "../../../mod.ts";

const PASSWORD = "p@ss w!(d)~*";

function percentEncoded(character: string) {
  return Array.from(
    new TextEncoder().encode(character),
    (byte) => `%${byte.toString(16).padStart(2, "0")}`,
  ).join("");
}

/** Each character is left alone, or escaped in one of the ways that URLs allow. */
function anyMix(random: Random, text: string) {
  return Array.from(text, (character) =>
    random.pick([
      character,
      character === " " ? "+" : character,
      percentEncoded(character),
      percentEncoded(character).toUpperCase(),
      encodeURIComponent(percentEncoded(character)),
    ])).join("");
}

spec("redact hides the whole of a secret", { seed: 1 }, (s) => {
  s.table({
    "in a path": new URL(`http://a/${PASSWORD}`).pathname.slice(1),
    "in a query": new URL(`http://a/?${PASSWORD}`).search.slice(1),
    "as a URL's password": Object.assign(new URL("http://u@a"), { password: PASSWORD }).password,
    "after encodeURI": encodeURI(PASSWORD),
    "after escape": escape(PASSWORD),
    "in a form": new URLSearchParams({ "": PASSWORD }).toString().slice(1),
    "encoded twice": encodeURIComponent(encodeURI(PASSWORD)),
    "with JSON's escapes": "p\\u0040ss%20w!\\u0028d)~*",
    "with HTML's escapes": "p&#64;ss w&#x21;(d)~*",
  }, (t, spelling) => t.must.equal(redact(`a%20b=${spelling}&c`, [PASSWORD]), "a%20b=[hidden]&c"));

  s.it("in any mix of percent-encoding", { runs: 300 }, (t) => {
    const characters = [..."ghXY @!()~*+&=/?#:'é€😀%"];
    const secret = t.random.array([4, 30], () => t.random.pick(characters)).join("");
    const text = `<${anyMix(t.random, secret)}>`;
    t.must.equal(redact(text, [secret]), "<[hidden]>", text);
  });

  s.it("that has an escape of its own", (t) => {
    t.must.equal(redact("<a%41%20b%2541>", ["a%41 b%41"]), "<[hidden]>");
  });

  s.it("that is a URL, and no other URL", (t) => {
    const text = "https%3a//a.example/x%20y https://a.example/z";
    t.must.equal(
      redactCredentials(text, ["https://a.example/x y"]),
      "[hidden] https://a.example/z",
    );
  });

  s.it("and leaves other escapes as they are", (t) => {
    const text = "100% %zz %e9 %ed%a0%80 a+b \\u00e9 &amp;";
    t.must.equal(redact(text, [PASSWORD]), text);
  });
});
