// The ladder. Shown size is where the public sees it; hidden and slid sizes are where their orders are ranked.

import { get, query, route } from "../api.js";
import { chosen, onChoice } from "../choice.js";
import { $, cell, h, patch, span } from "../dom.js";
import { brief, count, terms, visible } from "../format.js";
import { poll } from "../poll.js";
import { Rows } from "../rows.js";
import { showOrders } from "./details.js";
import { showStatus } from "./market.js";

const MOST_ORDERS = 100; // on each side
const SIDES = { buy: "bids", sell: "asks" };

const scroller = $("#book .scroll");
const rows = new Rows($("#book tbody"), cells, pick);
let centredAt = null; // the scroll position that we set; while it stands, the ladder follows the inside market

const refresh = poll(async (meter) => {
  const asked = chosen;
  if (!asked.venue || !asked.instrument) return clear("");
  const read = (kind, limit) => get(query(route("venues", asked.venue, kind, asked.instrument), { limit }), meter);
  try {
    const [book, depth] = await Promise.all([read("books", MOST_ORDERS), read("depth", 20)]);
    if (asked === chosen) draw(book, depth);
  } catch (error) {
    if (error.status !== 422) throw error;
    clear("That is not the name of an instrument.");
  }
});

onChoice(() => {
  centredAt = null;
  refresh();
});

function clear(text) {
  rows.draw([]);
  patch($("#quotes"), [span("bad", text)]);
}

function draw(book, depth) {
  const following = centredAt === null || (centredAt === scroller.scrollTop && !scroller.matches(":focus-within"));
  patch($("#quotes"), quotes(book));
  showStatus(book.status);
  const cut = Math.max(book.bids.length, book.asks.length) === MOST_ORDERS;
  $("#book-note").textContent = cut ? `of the first ${MOST_ORDERS} orders` : "";
  rows.draw(levelsOf(book, depth));
  if (!following) return;
  const inside = $(".inside", scroller)?.offsetTop ?? scroller.scrollHeight;
  scroller.scrollTop = inside - (scroller.clientHeight + $("thead", scroller).offsetHeight) / 2;
  centredAt = scroller.scrollTop;
}

function quotes({ nbbo, implied, status, retail_liquidity: retail }) {
  const named = (name, ...text) => span("", span("muted", `${name} `), ...text);
  const markets = Object.keys(implied).length ? implied : { NBBO: nbbo };
  const banded = status.lower_band || status.upper_band;
  return [
    ...Object.entries(markets).map(([name, { bid, ask }]) =>
      named(name, h("b", { class: "buy" }, bid ?? "–"), " × ", h("b", { class: "sell" }, ask ?? "–")),
    ),
    status.halted && h("b", { class: "bad" }, "HALTED"),
    banded && named("Bands", `${status.lower_band ?? "none"} to ${status.upper_band ?? "none"}`),
    status.short_sale_restricted && span("warn", "Short sales restricted"),
    retail.length && named("Retail liquidity", retail.join(", ")),
  ].filter(Boolean);
}

// A strategy's order may state its limit for the reversed legs, hence the absolute values.
function hasSlid({ price, limit, displayed_price: shown }) {
  return shown !== null && (shown !== price || (limit !== null && Math.abs(limit) !== Math.abs(price)));
}

function levelsOf(book, depth) {
  const levels = new Map();
  const sizes = () => ({ shown: 0, slid: 0, hidden: 0, best: false });
  const at = (price) => {
    if (!levels.has(price)) levels.set(price, { key: `${price}`, price, buy: sizes(), sell: sizes(), orders: [] });
    return levels.get(price);
  };
  for (const [side, name] of Object.entries(SIDES)) {
    const best = book.nbbo[side === "buy" ? "bid" : "ask"];
    if (best !== null) at(best)[side].best = true;
    for (const { price, size } of depth[name]) at(price)[side].shown = size;
    for (const order of book[name]) {
      at(order.price)[side].hidden += order.leaves - order.displayed_size;
      at(order.price)[side].slid += hasSlid(order) ? order.displayed_size : 0;
      for (const price of new Set([order.price, order.displayed_price ?? order.price])) {
        at(price).orders.push({ ...order, side, venue: book.venue });
      }
    }
  }
  const sorted = [...levels.values()].sort((a, b) => (a.price === null) - (b.price === null) || b.price - a.price);
  const largest = Math.max(1, ...[...depth.bids, ...depth.asks].map((level) => level.size));
  const inside = sorted.find((level) => level.buy.best) ?? sorted.find((level) => level.buy.shown || level.buy.hidden);
  return sorted.map((level) => ({ ...level, largest, className: level === inside ? "inside" : "" }));
}

function cells(level) {
  const { buy, sell } = level;
  const price = cell(
    buy.best || sell.best ? "price best" : "price",
    buy.best && span("mark buy", "NBB"),
    level.price ?? "unpriced",
    sell.best && span("mark sell", "NBO"),
  );
  return [...sizeCells(level, "buy").reverse(), price, ...sizeCells(level, "sell")];
}

function sizeCells(level, side) {
  const { shown, slid, hidden } = level[side];
  const figure = (size) => (size < 10_000 ? count(size) : brief(size));
  const bar = cell(`bar ${side}`, shown ? figure(shown) : "");
  bar.style.setProperty("--share", `${Math.round((100 * shown) / level.largest)}%`);
  return [
    bar,
    cell(side, slid ? span("slid-size", `${side === "buy" ? "↓" : "↑"}${figure(slid)}`) : ""),
    cell(side, hidden ? span("hidden-size", `(${figure(hidden)})`) : ""),
  ];
}

function pick(level, row) {
  const orders = level.orders.map((order) => {
    const shown = order.displayed_size ? `shows ${count(order.displayed_size)} at ${order.displayed_price}` : "hidden";
    const slid = hasSlid(order) ? `, slid from ${order.limit}` : "";
    const label = `${terms(order.side, order.leaves, order.price ?? "no price")}, ${shown}${slid} · ${visible(order.firm)}`;
    return { ...order, label };
  });
  showOrders(`${chosen.instrument} at ${level.price ?? "no price"}`, orders, row);
}
