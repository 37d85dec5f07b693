// The step of the optimiser that is being looked at, which the passes and the graphs share.

import { history } from "#data";
import { notice } from "#dom";
import { isShown } from "#stages";

/** @import { Change, Step } from "#data" */

/** An index into the steps. One past the last stands for the finished program. */
export const chosen = { step: 0 };

/**
 * The changes of a step that do more than swap operands, in the functions that are not hidden.
 * @param {Step} step
 */
export function shownChanges(step) {
  return step.changes.filter((change) => !change.onlySwaps && isShown(latest(change)));
}

/**
 * The function after a change, or before it if it is gone.
 * @param {Change} change
 */
export function latest({ before, after }) {
  return history.versions[after ?? before ?? 0];
}

/** The indices of the steps that have something to show. The first, which makes the functions, always counts. */
export function shownSteps() {
  const isWorthShowing = (/** @type {Step} */ step) => step.remarks.length > 0 || shownChanges(step).length > 0;
  return [...history.steps.keys()].filter((index) => index === 0 || isWorthShowing(history.steps[index]));
}

/** The chosen step, or the last before it that has something to show. */
export function nearestShownStep() {
  return shownSteps().findLast((index) => index <= chosen.step) ?? 0;
}

/**
 * Every function as a step leaves it.
 * @param {number} index
 */
export function functionsAfter(index) {
  /** @type {(number | null)[]} */
  const versions = [];
  for (const { before, after } of history.steps.slice(0, index + 1).flatMap((step) => step.changes)) {
    versions[before === null ? versions.length : versions.indexOf(before)] = after;
  }
  return versions.flatMap((version) => (version === null ? [] : [history.versions[version]]));
}

/** Says what the record of the steps lacks, if anything. */
export function historyNotice() {
  const lacks = [
    history.lacksFunctions && "some functions",
    history.versions.some((version) => version.isCut) && "the ends of long functions",
    history.lacksSteps && `the passes after \`${history.steps.at(-1)?.pass}\``,
  ].filter(Boolean);
  const list = new Intl.ListFormat("en").format(lacks.map(String));
  return lacks.length > 0 && notice(`The program is too large to follow whole: ${list} are left out.`);
}
