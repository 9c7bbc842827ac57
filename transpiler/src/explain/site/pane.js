// A scrolling view of one file. Lines are made in blocks as they come near, so that a long file opens at once.
"use strict";

const LINE_HEIGHT = 18;
const BLOCK_LINES = 100;

class Pane {
  constructor(id, language) {
    this.language = language;
    this.heading = h("div.heading");
    this.scroller = h("div.scroller", {tabIndex: 0});
    this.element = h("section.pane", {id}, this.heading, this.scroller);
    this.selected = [];
  }

  /** `decorate` may add to each line as it is made. */
  open(file, name, data, decorate = () => {}) {
    if (this.data === data) return;
    Object.assign(this, {file, data, decorate, selected: []});
    this.heading.replaceChildren(name);
    this.blocks = Array.from({length: Math.ceil(data.lines.length / BLOCK_LINES)}, (_, block) => {
      const element = h("div");
      element.style.height = `${Math.min(BLOCK_LINES, data.lines.length - block * BLOCK_LINES) * LINE_HEIGHT}px`;
      return element;
    });
    this.scroller.replaceChildren(h("div.text", {}, this.blocks));
    this.placedAt = this.scroller.scrollTop;
  }

  fill() {
    if (!this.data) return;
    const blockAt = offset => Math.floor((this.scroller.scrollTop + offset) / LINE_HEIGHT / BLOCK_LINES);
    for (let block = blockAt(-innerHeight); block <= blockAt(2 * innerHeight); block++) {
      if (this.blocks[block]?.childElementCount !== 0) continue;
      const first = block * BLOCK_LINES;
      this.blocks[block].append(...this.data.lines.slice(first, first + BLOCK_LINES).map((text, offset) => this.makeLine(first + offset + 1, text)));
    }
  }

  makeLine(number, text) {
    const line = h("div.line", {}, highlighted(this.language, text));
    line.dataset.line = number;
    line.classList.toggle("selected", this.isSelected(number));
    this.decorate(line, number);
    return line;
  }

  isSelected(number) {
    return this.selected.some(([first, last]) => first <= number && number <= last);
  }

  /** Each range is [first, last]. */
  select(ranges) {
    this.selected = ranges;
    for (const line of this.scroller.querySelectorAll(".line")) line.classList.toggle("selected", this.isSelected(+line.dataset.line));
  }

  /** In pixels from the top of the view. */
  offsetOf(line) {
    return (line - 1) * LINE_HEIGHT - this.scroller.scrollTop;
  }

  lineAt(offset) {
    return Math.floor((this.scroller.scrollTop + offset) / LINE_HEIGHT) + 1;
  }

  /** Where the eye rests. */
  get readingOffset() {
    return Math.round(this.scroller.clientHeight / 4);
  }

  bring(line, offset) {
    this.scroller.scrollTop = (line - 1) * LINE_HEIGHT - offset;
    this.placedAt = this.scroller.scrollTop;
    this.fill();
  }

  /** Tells the reader's scrolling from that of `bring`. */
  onScroll(byReader) {
    this.scroller.onscroll = () => {
      this.fill();
      if (this.scroller.scrollTop === this.placedAt) return;
      this.placedAt = this.scroller.scrollTop;
      byReader();
    };
  }
}
