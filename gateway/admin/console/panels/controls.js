// The tabs of the controls, and what their forms share.

import { $, h } from "../dom.js";
import { visible } from "../format.js";
import { refreshAll } from "../poll.js";

const tabs = [...document.querySelectorAll('[role="tab"]')];
const formOf = (tab) => $(`#${tab.getAttribute("aria-controls")}`);

export function openTab(id) {
  select(tabs.find((tab) => formOf(tab).id === id));
  $(`#${id}`).elements[0].focus();
}

function select(wanted) {
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === wanted);
    tab.tabIndex = tab === wanted ? 0 : -1;
    formOf(tab).hidden = tab !== wanted;
  }
}

// Shows the lines that `act` gives, or why it failed.
export async function perform(form, act) {
  const output = $("output", form);
  try {
    const lines = [await act()].flat();
    output.replaceChildren(...lines.map((line) => (line instanceof Node ? line : h("div", {}, visible(line)))));
    refreshAll();
  } catch (error) {
    output.replaceChildren(h("div", { class: "bad" }, visible(error.message)));
  }
}

// `act(values, button)` gets the form's trimmed values, and the value of the button that sent it.
export function onSubmit(form, act) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const values = Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, value.trim()]));
    perform(form, () => act(values, event.submitter?.value));
  });
}

export function wholeNumber(text, name) {
  if (!/^(\d{1,12}|\d{1,3}(,\d{3}){1,3})$/.test(text)) throw new Error(`${name} must be a whole number`);
  return Number(text.replaceAll(",", ""));
}

tabs.forEach((tab, index) => {
  tab.addEventListener("click", () => select(tab));
  tab.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!step) return;
    const next = tabs.at((index + step) % tabs.length);
    select(next);
    next.focus();
  });
});
select(tabs[0]);
