/**
 * A pattern that is built on first use. V8 checks a literal while it parses the file, and for a large
 * class such as `\p{L}` that takes as long as parsing thousands of characters of other code.
 */
export function lazyRegExp(source: string, flags: string): () => RegExp {
  let built: RegExp | undefined;
  return () => built ??= new RegExp(source, flags);
}
