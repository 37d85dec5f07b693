// The optimiser step by step: a list of the passes that changed something, and what the chosen one did.

import { history } from "#data";
import { drawChange, fold, tally } from "#diff";
import { element, notice, prose, scroller, tabList } from "#dom";
import { revealMarks } from "#pointing";
import { row } from "#rows";
import { chosen, historyNotice, nearestShownStep, shownChanges, shownSteps } from "#steps";

/** More remarks than this would push the changes out of sight, so they are folded. */
const REMARKS_SHOWN = 4;

export function passesView() {
  const steps = shownSteps();
  const panel = element("div", { class: "step", role: "tabpanel" });
  const labels = steps.map((index) => {
    const step = history.steps[index];
    const dot = step.remarks.length > 0 && element("span", { class: "dot", title: "has remarks" });
    return [element("span", "pass", step.pass), dot, tally(shownChanges(step))];
  });
  const list = element("div", { class: "steps", role: "tablist", "aria-label": "Passes" });
  const choose = tabList(list, labels, (place) => {
    chosen.step = steps[place];
    panel.replaceChildren(drawStep(steps[place], `${place + 1} of ${steps.length}`));
    if (panel.isConnected) revealMarks();
  });
  choose(steps.indexOf(nearestShownStep()));

  const busy = new Set(steps.map((index) => history.steps[index].pass));
  const idle = [...new Set(history.steps.map((step) => step.pass))].filter((pass) => !busy.has(pass));
  const rail = element("div", "rail", list, idle.length > 0 && element("p", "aside", `No change: ${idle.join(", ")}.`));
  return [historyNotice(), element("div", "passes", rail, panel)];
}

/**
 * @param {number} index
 * @param {string} place
 */
function drawStep(index, place) {
  const step = history.steps[index];
  /** @type {HTMLElement[]} */
  const remarks = step.remarks.map(([text, ...spans]) => row(spans, prose(text)));
  if (remarks.length > REMARKS_SHOWN + 1) {
    const rest = remarks.splice(REMARKS_SHOWN);
    remarks.push(fold(`${rest.length} more remarks`, () => rest));
  }
  return scroller(
    `What ${step.pass} changed`,
    element(
      "div",
      "intro",
      element("h3", "", step.pass, element("small", "", `step ${place}`)),
      element("p", "", prose(step.about)),
    ),
    remarks.length > 0 && element("div", "remarks", remarks),
    step.lacksRemarks && notice("There are too many remarks to show. `--remarks` prints all of them."),
    shownChanges(step).map((change) => drawChange(change, index === 0)),
  );
}
