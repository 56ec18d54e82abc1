// A table body whose rows outlive each refresh, and so keep the focus. It is one tab stop; arrows move within it.

import { h, patch } from "./dom.js";

const STEPS = { ArrowDown: 1, j: 1, ArrowUp: -1, k: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };

export class Rows {
  #rows = new Map();
  #items = new WeakMap();

  // An item has a `key`, and may have a `className`. `pick(item, row, target)` is for a click or Enter.
  constructor(body, cells, pick) {
    Object.assign(this, { body, cells, pick });
    body.addEventListener("click", ({ target }) => this.#pick(target));
    body.addEventListener("keydown", (event) => this.#press(event));
    body.addEventListener("focusin", ({ target }) => this.#makeTabStop(target.closest("tr")));
  }

  draw(items) {
    const focused = [...this.body.rows].findIndex((row) => row.contains(document.activeElement));
    const rows = new Map(items.map((item) => [item.key, this.#row(item)]));
    for (const [key, row] of this.#rows) if (!rows.has(key)) row.remove();
    const active = document.activeElement;
    let next = this.body.firstElementChild;
    for (const row of rows.values()) {
      if (row === next) next = next.nextElementSibling;
      else this.body.insertBefore(row, next);
    }
    this.#rows = rows;
    if (focused >= 0) {
      const stays = this.body.contains(active) ? active : this.body.rows[Math.min(focused, items.length - 1)];
      stays?.focus({ preventScroll: true });
    } else if (items.length) this.#makeTabStop(this.body.querySelector("[aria-current]") ?? this.body.rows[0]);
  }

  #row(item) {
    const row = this.#rows.get(item.key) ?? h("tr", { tabindex: "-1" });
    if (this.#items.get(row) !== item) {
      this.#items.set(row, item);
      row.className = item.className ?? "";
      patch(row, this.cells(item));
    }
    return row;
  }

  #makeTabStop(row) {
    for (const other of this.body.querySelectorAll('tr[tabindex="0"]')) other.tabIndex = -1;
    row.tabIndex = 0;
  }

  #pick(target) {
    const row = target.closest("tr");
    if (row) this.pick(this.#items.get(row), row, target);
  }

  #press(event) {
    const { rows } = this.body;
    const at = event.target.closest("tr").sectionRowIndex;
    if (event.key in STEPS) rows[Math.max(0, Math.min(at + STEPS[event.key], rows.length - 1))].focus();
    else if (event.key === "Enter" && event.target.matches("tr")) this.#pick(event.target);
    else return;
    event.preventDefault();
  }
}
