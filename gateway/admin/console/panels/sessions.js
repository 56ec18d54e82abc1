// Sessions, clients that are online first. Picking one narrows the messages to it, and aims the fault controls at it.

import { get, route } from "../api.js";
import { $, cell, span } from "../dom.js";
import { count, visible } from "../format.js";
import { poll } from "../poll.js";
import { Rows } from "../rows.js";
import { aimAt } from "./faults.js";
import { showMessagesOf } from "./messages.js";

const MOST_ROWS = 1000;
const STATES = {
  online: ["good", "● online"],
  logging_out: ["warn", "◐ logging out"],
  offline: ["muted", "○ offline"],
};

const isHouse = (session) => session.sender.startsWith("FIXPIT-");
const rank = (session) => (isHouse(session) ? 2 : session.state === "offline" ? 1 : 0);

const rows = new Rows($("#sessions tbody"), cells, (session) => {
  showMessagesOf(session);
  aimAt(session.sender);
});

poll(async (meter) => {
  const sessions = await get(route("sessions"), meter);
  const clients = sessions.filter((session) => !isHouse(session));
  const online = clients.filter((session) => session.state === "online");
  const cut = sessions.length > MOST_ROWS ? `; the first ${count(MOST_ROWS)} are listed` : "";
  $("#sessions .count").textContent = `${count(online.length)} of ${count(clients.length)} clients online${cut}`;
  const listed = sessions.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_ROWS);
  rows.draw(listed.map((session) => ({ ...session, key: `${session.version} ${session.venue} ${session.sender}` })));
});

function cells(session) {
  const note = session.state === "offline" ? session.last_ending : session.peer;
  return [
    cell("", visible(session.sender)),
    cell("", session.venue),
    cell("muted", session.version),
    cell(...(isHouse(session) ? ["muted", "built in"] : STATES[session.state])),
    cell("number", count(session.next_in)),
    cell("number", count(session.next_out)),
    cell("muted", session.has_faults && span("warn", "faults set "), !isHouse(session) && visible(note)),
  ];
}
