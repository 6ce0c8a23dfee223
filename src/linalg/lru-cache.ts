/** Remembers what was made for the latest few keys. */
export class LruCache<Value> {
  private readonly values = new Map<string | number | object, Value>();

  constructor(private readonly capacity: number) {}

  /** `make` is given the value that has to leave, if one has, so that its memory can be used again. */
  get(key: string | number | object, make: (dropped?: Value) => Value): Value {
    const value = this.values.get(key) ?? make(this.makeRoom());
    this.values.delete(key);
    this.values.set(key, value);
    return value;
  }

  private makeRoom(): Value | undefined {
    if (this.values.size < this.capacity) return undefined;
    const [[key, oldest]] = this.values;
    this.values.delete(key);
    return oldest;
  }
}
