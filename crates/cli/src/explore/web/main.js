// Puts the page together: the heading, the source, and a tab for each view.

import { data } from "#data";
import { byId, element, printable, tabList } from "#dom";
import { graphView } from "#graph";
import { passesView } from "#passes";
import { revealMarks, startPointing } from "#pointing";
import { runView } from "#run";
import { drawSource } from "#source";
import { messagesView, runtimeSwitch, stageView, tokensView } from "#stages";
import { treeView } from "#tree";

/** @import { StageName } from "#data" */
/** @import { Child } from "#dom" */
/** @typedef {{name: string, draw: () => Child[], exists: boolean}} View */

const compiles = Boolean(data.history);

/** @type {(name: string, stage: StageName) => View} */
const stage = (name, stage) => ({ name, draw: () => stageView(stage), exists: stage in data.stages });

/** @type {View[]} */
const views = [
  { name: compiles ? "Warnings" : "Errors", draw: messagesView, exists: data.messages.length > 0 },
  { name: "Tokens", draw: tokensView, exists: data.hasTokens },
  { name: "Tree", draw: treeView, exists: data.hasTree },
  stage("Core", "core"),
  { name: "Passes", draw: passesView, exists: compiles },
  { name: "Graph", draw: graphView, exists: compiles },
  stage("SSA", "ssa"),
  stage("CLIF", "clif"),
  stage("Assembly", "asm"),
  stage("C", "c"),
  { name: "Run", draw: runView, exists: compiles },
].filter((view) => view.exists);

function drawHeading() {
  document.title = `${printable(data.file)} · ${data.command} ${data.version}`;
  byId("command").textContent = data.command;
  byId("file").textContent = printable(data.file);
  byId("language").textContent = data.language;
  byId("level").textContent = data.level;
  runtimeSwitch.disabled = !compiles;

  const [theme, system] = [byId("theme"), matchMedia("(prefers-color-scheme: dark)")];
  /** @param {boolean} isDark */
  const setTheme = (isDark) => {
    document.documentElement.style.colorScheme = isDark ? "dark" : "light";
    theme.textContent = isDark ? "Light" : "Dark";
    theme.onclick = () => setTheme(!isDark);
  };
  system.addEventListener("change", () => setTheme(system.matches));
  setTheme(system.matches);
}

/** The address ends in the view's name, so that a link can lead to one. */
function drawTabs() {
  let current = views[0];
  const draw = () => {
    byId("stage").ariaLabel = current.name;
    byId("stage").replaceChildren(element("div", "view", current.draw()));
    revealMarks();
  };
  const choose = tabList(byId("tabs"), views.map(({ name }) => name), (index) => {
    current = views[index];
    draw();
    history.replaceState(null, "", `#${current.name.toLowerCase()}`);
  });
  const followAddress = () => {
    const find = (/** @type {string} */ hash) => views.findIndex(({ name }) => `#${name.toLowerCase()}` === hash);
    choose([location.hash, "#passes", "#errors"].map(find).find((index) => index >= 0) ?? 0);
  };
  runtimeSwitch.addEventListener("change", draw);
  addEventListener("hashchange", followAddress);
  followAddress();
}

drawHeading();
drawSource();
startPointing();
drawTabs();
document.querySelector(".message.is-error")?.previousElementSibling?.scrollIntoView({ block: "center" });
