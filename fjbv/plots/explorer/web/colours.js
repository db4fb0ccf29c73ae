// Opinions as colours. The scale is the square root, so that weak responses differ from none.

const LIGHT_RAMP = ["#f7f9ee", "#cdebb9", "#7fcdbb", "#35a9c3", "#2171b5", "#253494", "#0b1d58"];
const DARK_RAMP = ["#232a36", "#27437a", "#226fa8", "#2a9fb8", "#62c9b0", "#bce8a5", "#fbfbd0"];
const RAMP = LIGHT_RAMP.map((light, k) => `light-dark(${light}, ${DARK_RAMP[k]})`);
const TICKS = [0, 0.05, 0.2, 0.5, 1];

function fillFor(opinion) {
  const place = Math.sqrt(Math.min(opinion, 1)) * (RAMP.length - 1);
  return `color-mix(in srgb, ${RAMP[Math.floor(place)]}, ${RAMP[Math.ceil(place)]} ${100 * (place % 1)}%)`;
}

function inkFor(opinion) {
  const shade = Math.sqrt(opinion);
  return `light-dark(${shade > 0.62 ? "#fff" : "#000"}, ${shade > 0.38 ? "#000" : "#fff"})`;
}

function colourScale() {
  const ramp = html("div", { class: "ramp", style: `background: linear-gradient(90deg, ${RAMP})` });
  const tick = (value) => html("span", { style: `left: ${100 * Math.sqrt(value)}%` }, value);
  ramp.append(...TICKS.map(tick));
  return html("div", { class: "scale", "aria-hidden": true }, ramp, "Opinion");
}
