// Builds elements. Text is only ever put in as text.
export const byId = (id) => document.getElementById(id);

/** The tag may carry classes, as in "p.muted". */
export function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = Object.assign(document.createElement(name), properties);
  element.classList.add(...classes.filter(Boolean));
  element.append(...children.flat().filter(Boolean));
  return element;
}

const drawn = new WeakMap();

/** Leaves the element, and so the focus, alone while the data is the same. */
export function draw(element, data, build) {
  const signature = JSON.stringify(data);
  if (drawn.get(element) !== signature) {
    drawn.set(element, signature);
    element.replaceChildren(...build(data));
  }
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const sentence = (text) =>
  text.charAt(0).toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");

export const words = (key) => key.replaceAll("-", " ");

export const clockTime = (time) => new Date(time).toLocaleTimeString([], { hour12: false });
