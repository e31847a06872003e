/** A textarea that shows a document's text, and knows whether it has been edited since. */
export class Editor {
  #shown = '';
  #original = '';

  constructor(area) {
    this.area = area;
  }

  get isEdited() {
    return this.area.value !== this.#shown;
  }

  /** A textarea has only line feeds, so the document's own line ends are put back. */
  get text() {
    if (!this.isEdited) return this.#original;
    return this.area.value.replaceAll('\n', /\r\n?|\n/.exec(this.#original)?.[0] ?? '\n');
  }

  /** Shows another version, and keeps the cursor among the same words. */
  show(text) {
    const { area } = this;
    const { value, selectionStart, selectionEnd, selectionDirection, scrollTop } = area;
    area.value = text;
    area.setSelectionRange(
      ...[selectionStart, selectionEnd].map((at) => followed(at, value, area.value)),
      selectionDirection,
    );
    area.scrollTop = scrollTop;
    area.disabled = false;
    [this.#shown, this.#original] = [area.value, text];
  }

  /** From now on the text counts as edited, even if it is typed back to what was shown. */
  markEdited() {
    [this.#original, this.#shown] = [this.text, undefined];
  }

  /** A browser scrolls to the cursor when the area gets the focus. */
  goTo(line) {
    const at = this.area.value.split('\n', line - 1).join('\n').length + Number(line > 1);
    this.area.blur();
    this.area.setSelectionRange(at, at);
    this.area.focus();
  }
}

/** Where an offset of the old text is in the new one: at the nearest place that has the same text around it. */
function followed(at, old, fresh) {
  if (fresh.startsWith(old.slice(0, at))) return at;
  if (fresh.endsWith(old.slice(at))) return at + fresh.length - old.length;
  for (const reach of [80, 20, 8]) {
    const start = Math.max(0, at - reach);
    const around = old.slice(start, at + reach);
    const places = [fresh.lastIndexOf(around, start), fresh.indexOf(around, start)].filter((place) => place >= 0);
    const [nearest] = places.sort((a, b) => Math.abs(a - start) - Math.abs(b - start));
    if (nearest !== undefined) return nearest + at - start;
  }
  return at;
}
