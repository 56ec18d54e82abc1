// The book that the user has chosen. It is in the address, so that a reload or a link keeps it.

const listeners = [];

export let chosen = fromAddress();

export const onChoice = (listener) => listeners.push(listener);

export function choose(venue, instrument) {
  chosen = { venue, instrument };
  history.replaceState(null, "", `#${new URLSearchParams(chosen)}`);
  listeners.forEach((listener) => listener(chosen));
}

export function chosenInstrument() {
  if (!chosen.instrument) throw new Error("name an instrument above the book first");
  return chosen.instrument;
}

function fromAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  return { venue: given.get("venue") ?? "", instrument: given.get("instrument") ?? "" };
}

window.addEventListener("hashchange", () => choose(...Object.values(fromAddress())));
