/** What the engine needs from the place where it runs. `#host` gives Node's or the browser's. */
export interface Host {
  readonly cores: number;
  /** The default for `memoryLimit`, in bytes. */
  memoryLimit(): number;
  /** How many bytes of JavaScript objects one query may hold. A full heap ends the process, so this always applies. */
  heapLimit(): number;
  /** Resolves once timers and I/O have had their turn. */
  nextTurn(): Promise<void>;
  /** A number from the environment, for tests. */
  setting(name: string): number | undefined;
}
