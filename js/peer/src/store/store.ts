/** Values by key, for one tab or process at a time. A value is whatever structuredClone takes. */
export interface Store {
  /** Differs in a copy of the data, so that a restored backup is noticed. */
  readonly place: string;
  get<T>(key: string): Promise<T | undefined>;
  /** All or nothing, and on disk when it resolves. One write at a time. */
  write(entries: ReadonlyMap<string, unknown>): Promise<void>;
  close(): Promise<void>;
}
