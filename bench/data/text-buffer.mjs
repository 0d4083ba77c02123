/** A growing buffer of ASCII text, which spares the generators a JavaScript string per value. */
export class TextBuffer {
  bytes = new Uint8Array(1 << 16);
  length = 0;

  /** Appends `text`, or its part from `start` to `end`. @param {string} text */
  append(text, start = 0, end = text.length) {
    let position = this.#claim(end - start);
    const { bytes } = this;
    for (let index = start; index < end; index++) bytes[position++] = text.charCodeAt(index);
    return this;
  }

  /** Appends a number padded with zeros. @param {number} value @param {number} width */
  digits(value, width) {
    const start = this.#claim(width);
    for (let index = width - 1, rest = value; index >= 0; index--, rest = Math.floor(rest / 10)) {
      this.bytes[start + index] = 48 + (rest % 10);
    }
    return this;
  }

  /** @param {number} count */
  #claim(count) {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const grown = new Uint8Array(this.length * 2);
      grown.set(this.bytes);
      this.bytes = grown;
    }
    return start;
  }
}
