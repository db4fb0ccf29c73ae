// A search box over all nodes. With nothing typed, it lists the top broadcasters.

const MOST_MATCHES = 8;

function searchBox(figure) {
  const { labels } = figure.network;
  const id = `fjbv-${Math.random().toString(36).slice(2)}`;
  const input = html("input", {
    type: "search",
    role: "combobox",
    placeholder: "Find a source…",
    autocomplete: "off",
    spellcheck: false,
    "aria-label": "Find a source",
    "aria-autocomplete": "list",
    "aria-controls": id,
    "aria-expanded": false,
  });
  const list = html("div", { id, class: "matches", role: "listbox", hidden: "" });
  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
  const folded = labels.map(fold);
  let [matches, active] = [[], 0];

  function open() {
    const [query, { order, text }] = [fold(input.value), figure.rankings.broadcasting];
    const closeness = (v) =>
      query ? (labels[v] === input.value) + (folded[v] === query) + folded[v].startsWith(query) : 0;
    const found = order.filter((v) => folded[v].includes(query));
    matches = found.sort((a, b) => closeness(b) - closeness(a)).slice(0, MOST_MATCHES);
    const options = matches.map((v, k) => {
      const place = html("small", {}, text(v));
      const option = html("div", { id: `${id}-${k}`, role: "option" }, named(labels[v]), place);
      option.addEventListener("click", () => pick(v));
      return option;
    });
    const more = found.length - matches.length;
    const remark = more ? `${counted(more)} more: type to narrow` : "No node has that name";
    list.replaceChildren(...options, ...(more || !found.length ? [html("small", {}, remark)] : []));
    reveal(true);
    activate(0);
  }

  function reveal(shown) {
    list.hidden = !shown;
    input.setAttribute("aria-expanded", shown);
    input.removeAttribute("aria-activedescendant");
  }

  function activate(k) {
    if (!matches.length) return;
    active = (k + matches.length) % matches.length;
    matches.forEach((_, j) => list.children[j].setAttribute("aria-selected", j === active));
    input.setAttribute("aria-activedescendant", `${id}-${active}`);
  }

  function pick(node) {
    input.value = "";
    reveal(false);
    figure.choose(node);
  }

  input.addEventListener("input", open);
  input.addEventListener("click", open);
  input.addEventListener("blur", () => reveal(false));
  list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  input.addEventListener("keydown", (event) => {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    if (move && list.hidden) open();
    else if (move) activate(active + move);
    else if (event.key === "Enter" && !list.hidden && matches.length) pick(matches[active]);
    else if (event.key === "Escape") reveal(false);
    else return;
    event.preventDefault();
  });
  return html("div", { class: "finder" }, input, list);
}
