/** Whether the value is a generator function, a call of which runs none of its code. */
export function isGenerator(value: unknown): boolean {
  return typeof value === "function" &&
    /GeneratorFunction$/.test(Reflect.get(value, Symbol.toStringTag) ?? "");
}
