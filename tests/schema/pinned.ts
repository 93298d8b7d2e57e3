/** Its source is also run on every runtime, so it imports nothing. */
export function pinnedLine(
  random: Record<"from" | "outside", (schema: object) => unknown>,
  name: string,
  schema: object,
) {
  const draw = () => JSON.stringify([random.from(schema), random.outside(schema)]);
  const first = draw().slice(0, 100);
  let hash = 0;
  for (let i = 0; i < 50; i++) {
    for (const char of draw()) hash = (Math.imul(hash, 31) + char.codePointAt(0)!) >>> 0;
  }
  return `${name} ${first} ${hash}`;
}

/** For each schema: its first valid and invalid value from seed 81736, and a hash of 50 more. */
export const PINNED = Deno.readTextFileSync(new URL("pinned.txt", import.meta.url))
  .trim().split(/\r?\n/);
