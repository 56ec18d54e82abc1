// Chooses the venue and instrument that the book and the controls are for.

import { get, route } from "../api.js";
import { choose, chosen, onChoice } from "../choice.js";
import { $, h, patch } from "../dom.js";
import { EVERY_THIRD_TICK, poll } from "../poll.js";

const MOST_SUGGESTED = 1000;
const [venueField, instrumentField] = [$("#venue"), $("#instrument")];

let venues = [];
let instruments = [];
let changingVenue = false;

const refresh = poll(async (meter) => {
  if (!venues.length) await start();
  const { venue } = chosen;
  const listed = await get(route("venues", venue, "books"), meter);
  if (venue !== chosen.venue) return;
  instruments = listed;
  patch(
    $("#instruments"),
    listed.slice(0, MOST_SUGGESTED).map((value) => h("option", { value })),
  );
  const lost = changingVenue ? !listed.includes(chosen.instrument) : !chosen.instrument && !instrumentField.value;
  changingVenue = false;
  if (lost && listed.length) choose(venue, listed[0]);
}, EVERY_THIRD_TICK);

async function start() {
  const names = await get(route("venues"));
  patch(
    venueField,
    names.map((name) => h("option", {}, name)),
  );
  venues = names;
  choose(chosen.venue, chosen.instrument);
}

onChoice(({ venue, instrument }) => {
  if (venues.length && !venues.includes(venue)) return choose(venues[0], instrument);
  venueField.value = venue;
  instrumentField.value = instrument;
  for (const target of document.querySelectorAll(".target")) {
    target.textContent = instrument && (target.closest("#ticket") ? `${instrument} to ${venue}` : instrument);
  }
  refresh();
});

function changeVenue(venue) {
  changingVenue = true;
  choose(venue, chosen.instrument);
}

export const stepVenue = () => changeVenue(venues[(venues.indexOf(chosen.venue) + 1) % venues.length]);

export function stepInstrument(step) {
  const next = instruments.at((instruments.indexOf(chosen.instrument) + step) % instruments.length);
  if (next) choose(chosen.venue, next);
}

venueField.addEventListener("change", () => changeVenue(venueField.value));
instrumentField.addEventListener("change", () => {
  const typed = instrumentField.value.trim();
  changingVenue = false;
  choose(chosen.venue, instruments.includes(typed) ? typed : typed.toUpperCase());
});
$("#previous").addEventListener("click", () => stepInstrument(-1));
$("#next").addEventListener("click", () => stepInstrument(1));
