import { bytesOf, isObject, typeOf } from "../../internal/values/kinds.ts";

/** Whether the value is a Uint8Array (or Buffer), an ArrayBuffer or a DataView. */
export function isBytes(value: unknown): value is object {
  if (!isObject(value)) return false;
  const { kind } = typeOf(value);
  return kind === "buffer" ||
    (kind === "typed" && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array");
}

/** One form for all that `equalLoose` takes as equal: a number if exact, and text if valid UTF-8. */
export function loosen(value: unknown): unknown {
  if (typeof value === "bigint") {
    const number = Number(value);
    return Number.isFinite(number) && BigInt(number) === value ? number : value;
  }
  if (!isBytes(value)) return value;
  const bytes = bytesOf(value);
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return bytes;
  }
}
