// Build elements. Text goes in as text nodes only, so no label is ever read as markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function button(content, action) {
  const element = html("button", { type: "button" }, content);
  element.addEventListener("click", action);
  return element;
}

/** A label among other words: its direction of writing stays its own. */
function named(label) {
  return html("bdi", {}, printable(label));
}

const counted = (number) => number.toLocaleString("en-US");
const plural = (number, noun) => `${counted(number)} ${noun}${number === 1 ? "" : "s"}`;
const figures = (value) => (value === 0 || value === 1 ? `${value}` : value.toPrecision(3));
const percent = (part) => (part < 0.005 ? "<1%" : `${Math.round(100 * part)}%`);
const sum = (values) => values.reduce((total, value) => total + value, 0);
