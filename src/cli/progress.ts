const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = '\r\u001b[K';

/** A line on standard error that shows how far a long query has come. */
export class ProgressLine {
  #started = 0;
  #drawn = 0;
  #rows = 0;
  #bytes = 0;
  #isVisible = false;
  #timer: NodeJS.Timeout | undefined;

  start(): void {
    this.#started = performance.now();
    this.#rows = this.#bytes = 0;
    this.#timer = setInterval(() => this.#draw(), REDRAW_MILLISECONDS);
  }

  addRows(count: number): void {
    this.#rows += count;
    if (this.#timer) this.#draw();
  }

  addBytes(count: number): void {
    this.#bytes += count;
  }

  /** Erases the line, which must happen before anything else is printed. */
  erase(): void {
    if (this.#isVisible) process.stderr.write(CLEAR_LINE);
    this.#isVisible = false;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.erase();
  }

  #draw(): void {
    const now = performance.now();
    if (now - this.#started < QUIET_MILLISECONDS || now - this.#drawn < REDRAW_MILLISECONDS / 2) return;
    const rows = this.#rows > 0 ? `, ${this.#rows.toLocaleString('en-US')} rows read` : '';
    const bytes = this.#bytes > 0 ? `, ${(this.#bytes / 1e6).toFixed(1)} MB fetched` : '';
    process.stderr.write(`${CLEAR_LINE}Running for ${((now - this.#started) / 1000).toFixed(1)} s${rows}${bytes}`);
    this.#drawn = now;
    this.#isVisible = true;
  }
}
