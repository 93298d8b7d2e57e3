/** Keeps full names unique, since ids, random values and snapshots all hang on them. */
export class UniqueNames {
  /** For each full name taken, the last suffix tried on it. */
  readonly #taken = new Map<string, number>();

  /** Takes `name` below `parent`, with a suffix such as ` #2` if it is empty or taken. */
  claim(parent: string | undefined, name: string): { name: string; fullName: string } {
    const prefix = parent === undefined ? "" : `${parent} > `;
    const wanted = prefix + name;
    let suffix = this.#taken.get(wanted) ?? 0;
    if (suffix === 0 && name !== "") {
      this.#taken.set(wanted, 1);
      return { name, fullName: wanted };
    }
    let unique: string;
    do unique = `${name && `${name} `}#${++suffix}`; while (this.#taken.has(prefix + unique));
    this.#taken.set(wanted, suffix).set(prefix + unique, 1);
    return { name: unique, fullName: prefix + unique };
  }
}
