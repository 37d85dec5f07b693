// Makes elements. No text is ever parsed as HTML.

/** What would be invisible or would reorder the text around it. Tabs and line ends are neither. */
const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g;

/** @param {string} text */
export function printable(text) {
  return text.replace(UNPRINTABLE, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`);
}

/** @typedef {Node | string | false | undefined} Child What is false or undefined is left out. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Record<string, string>} attributes Or only the classes.
 * @param {(Child | Child[])[]} children
 */
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  if (typeof attributes !== "string") setAttributes(made, attributes);
  else if (attributes) made.className = attributes;
  for (const child of children.flat()) {
    if (child) made.append(typeof child === "string" ? printable(child) : child);
  }
  return made;
}

/**
 * @param {Element} target
 * @param {Record<string, string | number>} attributes
 */
export function setAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, String(value));
}

/**
 * An element of `page.html`.
 * @param {string} id
 */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {Child | Child[]} label
 * @param {() => void} action
 * @param {Record<string, string>} [attributes]
 */
export function button(label, action, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", action);
  return made;
}

/**
 * A sentence, in which backticks enclose code.
 * @param {string} text
 */
export function prose(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", "", part) : part));
}

/**
 * Says that something is missing from the page.
 * @param {string} text
 */
export function notice(text) {
  return element("p", "notice", prose(text));
}

/**
 * The strip above a view: a sentence on what it shows, or its controls.
 * @param {string} about
 * @param {Child[]} controls
 */
export function toolbar(about, ...controls) {
  return element("div", "toolbar", about && element("p", "", prose(about)), controls);
}

/**
 * The part of a view that scrolls, and in which the arrow keys point at rows.
 * @param {string} label
 * @param {(Child | Child[])[]} children
 */
export function scroller(label, ...children) {
  return element("div", { class: "scroll code", tabindex: "0", role: "group", "aria-label": label }, ...children);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Fills a list with tabs, among which the arrow keys move. Gives the function that chooses one.
 * @param {HTMLElement} list
 * @param {(Child | Child[])[]} labels
 * @param {(index: number) => void} onChosen
 */
export function tabList(list, labels, onChosen) {
  const tabs = labels.map((label, index) => button(label, () => choose(index), { role: "tab" }));
  let current = 0;

  /** @param {number} index */
  function choose(index) {
    current = index;
    tabs.forEach((tab, other) => {
      tab.ariaSelected = String(other === index);
      tab.tabIndex = other === index ? 0 : -1;
    });
    onChosen(index);
    requestAnimationFrame(() => tabs[index].scrollIntoView({ block: "nearest", inline: "nearest" }));
  }

  list.append(...tabs);
  list.addEventListener("keydown", (event) => {
    /** @type {Record<string, number | undefined>} */
    const steps = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -current, End: -1 - current };
    const step = steps[event.key];
    if (step === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    choose((current + step + tabs.length) % tabs.length);
    tabs[current].focus();
  });
  return choose;
}
