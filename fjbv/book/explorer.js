document.querySelectorAll(".fjbv-explorer:not([data-state])").forEach((root) => {
  const { arcs, colours } = JSON.parse(root.dataset.model);
  const nodes = [...root.querySelectorAll(".node")];
  const [menu, slider, status] = ["select", "input", "[role=status]"].map((selector) =>
    root.querySelector(selector),
  );
  const name = (k) => menu.options[k].textContent;
  const start = (source) => nodes.map((_, k) => (k === source ? 1 : 0));
  const gap = (v, w) => Math.max(...v.map((value, k) => Math.abs(value - w[k])));
  const meanOfOthers = (v) => (v.reduce((sum, value) => sum + value) - 1) / (v.length - 1);
  let source, s, limits, opinions, step, timer;

  function update(v, pinned) {
    const next = v.map(() => 0);
    for (const [from, to, weight] of arcs) next[to] += s * weight * v[from];
    next[pinned] = 1;
    return next;
  }

  function limit(pinned) {
    for (let v = start(pinned); ; ) {
      const next = update(v, pinned);
      if (gap(v, next) < 1e-13) return next;
      v = next;
    }
  }

  function paint(state, message) {
    nodes.forEach((node, k) => {
      const shade = Math.sqrt(opinions[k]);
      const box = node.querySelector("rect");
      node.dataset.value = opinions[k];
      node.classList.toggle("source", k === source);
      node.querySelector("title").textContent = `${name(k)}: ${opinions[k].toFixed(3)}`;
      node.querySelector("text").style.fill = shade > 0.6 ? "#fff" : "#000";
      box.style.fill = colours[Math.round(shade * (colours.length - 1))];
      box.setAttribute("rx", k === source ? 2 : 13);
    });
    // A screen reader should announce the end of an animation, not every frame.
    status.setAttribute("aria-live", timer ? "off" : "polite");
    status.textContent = message;
    root.dataset.state = state;
  }

  function stop() {
    clearInterval(timer);
    timer = null;
  }

  function settle() {
    stop();
    [opinions, step] = [limits[source], null];
    const scores = limits.map(meanOfOthers);
    const rank = 1 + scores.filter((score) => score > scores[source] + 1e-9).length;
    paint(
      "settled",
      `Settled. The others hold ${scores[source].toFixed(3)} on average: that is the ` +
        `broadcasting score of node ${name(source)}, rank ${rank} of ${nodes.length}.`,
    );
  }

  function advance() {
    [opinions, step] = step === null ? [start(source), 0] : [update(opinions, source), step + 1];
    const reached = opinions.filter((value) => value > 0).length - 1;
    paint(
      "moving",
      `Step ${step}. Node ${name(source)} has reached ${reached} of the other ` +
        `${nodes.length - 1}, who hold ${meanOfOthers(opinions).toFixed(3)} on average.`,
    );
  }

  function choose() {
    source = menu.selectedIndex;
    if (s !== slider.valueAsNumber) {
      s = slider.valueAsNumber;
      limits = nodes.map((_, k) => limit(k));
      root.querySelector(".susceptibility").textContent = s.toFixed(2);
    }
    settle();
  }

  const actions = {
    settle,
    step() {
      stop();
      advance();
    },
    play() {
      stop();
      step = null;
      timer = setInterval(() => (gap(opinions, limits[source]) < 0.01 ? settle : advance)(), 450);
      advance();
    },
  };
  for (const button of root.querySelectorAll("button")) {
    button.addEventListener("click", actions[button.name]);
  }
  nodes.forEach((node, k) =>
    node.addEventListener("click", () => {
      menu.selectedIndex = k;
      choose();
    }),
  );
  menu.addEventListener("change", choose);
  slider.addEventListener("input", choose);
  choose();
});
