export type Brush = readonly [first: number, last: number];

export interface Axis {
  readonly title: string;
  /** Says where a bin begins. */
  label(bin: number): string;
  readonly ticks: readonly number[];
  /** Whether the first and the last bin also hold all that lies beyond them. */
  readonly open?: readonly [below: boolean, above: boolean];
}

function element(tag: string, className: string, text = ''): HTMLElement {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** Bars with a brush. Dragging draws the brush or moves it, and a click clears it. So do the arrow keys and Escape. */
export class Histogram {
  readonly #axis: Axis;
  readonly #bars: HTMLElement[];
  readonly #plot = element('div', 'plot');
  readonly #window = element('div', 'window');
  readonly #range = element('output', 'range');
  readonly #onBrush: (brush: Brush | undefined) => void;
  #brush: Brush | undefined;

  constructor(figure: HTMLElement, axis: Axis, bins: number, onBrush: (brush: Brush | undefined) => void) {
    this.#axis = axis;
    this.#onBrush = onBrush;
    this.#bars = Array.from({ length: bins }, () => element('i', 'bar'));
    this.#plot.append(...this.#bars, this.#window);
    Object.assign(this.#plot, { tabIndex: 0, role: 'group', ariaLabel: axis.title });
    const caption = element('figcaption', '', axis.title);
    caption.append(this.#range);
    const ticks = element('div', 'ticks');
    for (const bin of axis.ticks) {
      ticks.appendChild(element('span', '', axis.label(bin))).style.left = `${(100 * bin) / bins}%`;
    }
    figure.append(caption, this.#plot, ticks);
    this.#plot.addEventListener('pointerdown', (event) => this.#drag(event));
    this.#plot.addEventListener('keydown', (event) => this.#press(event));
    this.#showBrush();
  }

  draw(counts: Float64Array): void {
    const most = Math.max(...counts, 1);
    for (const [bin, bar] of this.#bars.entries()) bar.style.scale = `1 ${counts[bin] / most}`;
  }

  setBrush(brush: Brush | undefined): void {
    if (String(brush) === String(this.#brush)) return;
    this.#brush = brush;
    this.#showBrush();
    this.#onBrush(brush);
  }

  #showBrush(): void {
    const bins = this.#bars.length;
    const [first, last] = this.#brush ?? [0, bins - 1];
    const { label, open = [false, false] } = this.#axis;
    for (const [bin, bar] of this.#bars.entries()) bar.classList.toggle('outside', bin < first || bin > last);
    this.#window.hidden = !this.#brush;
    this.#window.style.inset = `0 ${100 - (100 * (last + 1)) / bins}% 0 ${(100 * first) / bins}%`;
    const from = first === 0 && open[0] ? '…' : label(first);
    this.#range.textContent = this.#brush ? `${from} to ${last === bins - 1 && open[1] ? '…' : label(last + 1)}` : '';
  }

  #binAt({ clientX }: PointerEvent): number {
    const { left, width } = this.#plot.getBoundingClientRect();
    const bins = this.#bars.length;
    return Math.min(Math.max(Math.floor((bins * (clientX - left)) / width), 0), bins - 1);
  }

  #shifted([first, last]: Brush, by: number): Brush {
    const step = Math.min(Math.max(by, -first), this.#bars.length - 1 - last);
    return [first + step, last + step];
  }

  #drag(down: PointerEvent): void {
    const anchor = this.#binAt(down);
    const held = this.#brush && anchor >= this.#brush[0] && anchor <= this.#brush[1] ? this.#brush : undefined;
    let hasMoved = false;
    this.#plot.setPointerCapture(down.pointerId);
    this.#plot.onpointermove = (event) => {
      hasMoved ||= Math.abs(event.clientX - down.clientX) > 3;
      const bin = this.#binAt(event);
      if (hasMoved)
        this.setBrush(held ? this.#shifted(held, bin - anchor) : [Math.min(anchor, bin), Math.max(anchor, bin)]);
    };
    this.#plot.onlostpointercapture = () => {
      this.#plot.onpointermove = null;
      if (!hasMoved) this.setBrush(undefined);
    };
  }

  #press({ key }: KeyboardEvent): void {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (key === 'Escape') this.setBrush(undefined);
    else if (step) this.setBrush(this.#brush ? this.#shifted(this.#brush, step) : [0, this.#bars.length >> 2]);
  }
}
