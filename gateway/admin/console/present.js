// The present state of the sessions, the chosen book, the console's orders and the auctions. One request serves all.

import { get, query } from "./api.js";
import { chosen, onChoice } from "./choice.js";
import { poll } from "./poll.js";

const listeners = [];

export const wanted = { sessions: 50 }; // rows
export const onPresent = (listener) => listeners.push(listener);

export const refreshPresent = poll(async (meter) => {
  const asked = chosen;
  const present = await get(query("api/console/panels", { ...asked, ...wanted }), meter);
  if (asked === chosen) listeners.forEach((listener) => listener(present));
});

onChoice(refreshPresent);
