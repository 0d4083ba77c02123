import { type CharStream, type Interval, Token } from 'antlr4ng';

const [SPACE, LETTER] = [0x20, 0x7f];

/**
 * Shows a string to the lexer as ASCII, the only range for which it caches its steps: any other code unit comes as a
 * space or as the stand-in for a letter. Nothing is copied, and offsets are those of the JavaScript string.
 */
export class AsciiStream implements CharStream {
  name = '';
  index = 0;
  readonly size: number;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
    this.size = text.length;
  }

  LA(distance: number): number {
    const position = this.index + (distance > 0 ? distance - 1 : distance);
    if (position < 0 || position >= this.size) return Token.EOF;
    const unit = this.#text.charCodeAt(position);
    if (unit < LETTER) return unit;
    return /\s/.test(this.#text[position]) ? SPACE : LETTER;
  }

  consume(): void {
    this.index++;
  }

  seek(index: number): void {
    this.index = index;
  }

  reset(): void {
    this.index = 0;
  }

  mark(): number {
    return -1;
  }

  release(): void {}

  getTextFromRange(start: number, stop: number): string {
    return this.#text.slice(start, stop + 1);
  }

  getTextFromInterval({ start, stop }: Interval): string {
    return this.getTextFromRange(start, stop);
  }

  getSourceName(): string {
    return this.name;
  }
}
