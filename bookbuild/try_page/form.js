// The form: read what is given, score it in slices of time, and show the results or the problem.

const LONGEST_IN_BOX = 100000; // characters; a browser is slow to lay out more

/** Run `solveWhole`, giving way to the page every few frames. Null if no longer `wanted()`. */
async function solveInSlices(network, s, wanted, progress) {
  const [work, channel] = [solveWhole(network, s), new MessageChannel()];
  for (let since = performance.now(); wanted();) {
    const { done, value } = work.next();
    if (done) return value;
    if (performance.now() - since < 30) continue;
    progress(value);
    // A message, because timers are slowed in a tab that is out of view.
    await new Promise((resolve) => {
      channel.port1.onmessage = resolve;
      channel.port2.postMessage(null);
    });
    since = performance.now();
  }
  return null;
}

function startForm(root) {
  const find = (selector) => root.querySelector(selector);
  const [box, picker, direction, number] = [
    "textarea",
    "[type=file]",
    "select",
    "[type=number]",
  ].map(find);
  const [report, problem, bar, results] = [".report", ".problem", "progress", ".results"].map(find);
  let given = () => box.value; // or the text of a file, or of a paste too long for the box
  let decoded = {}; // the latest file
  let [figure, timer, latest] = [null, null, 0];

  function begin() {
    clearTimeout(timer);
    results.inert = true;
    root.dataset.form = "working";
    const run = ++latest;
    return () => run === latest;
  }

  async function compute() {
    const wanted = begin();
    try {
      const text = await given();
      if (!wanted()) return;
      const { labels, arcs, summary } = readEdgeList(text, direction.value);
      const s = number.valueAsNumber;
      if (!(s >= 0 && s <= 1)) return refuse("The susceptibility must be a number from 0 to 1.");
      report.textContent = summary + (text === decoded.text ? decoded.note : "");
      problem.hidden = true;
      const network = buildNetwork(labels, arcs);
      const progress = (part) => Object.assign(bar, { hidden: false, value: part ** 2 });
      const solution = await solveInSlices(
        network,
        labels.map(() => s),
        wanted,
        progress,
      );
      if (solution) present(network, solution);
    } catch (error) {
      if (!wanted()) return;
      const command = html("code", {}, "fjbv rank FILE");
      const advice = html(
        "div",
        {},
        "The command ",
        command,
        " reads more layouts, and larger networks.",
      );
      refuse(error.message, advice);
      if (!(error instanceof Refusal || error instanceof DOMException)) throw error;
    }
  }

  function retire() {
    figure?.pause();
    removeEventListener("beforeprint", figure?.settle ?? null);
  }

  function refuse(...message) {
    retire();
    problem.replaceChildren(...message);
    report.textContent = "";
    [problem.hidden, bar.hidden, results.hidden] = [false, true, true];
    root.dataset.form = "refused";
  }

  function present(network, solution) {
    retire();
    [bar.hidden, results.hidden, results.inert] = [true, false, false];
    figure = new Figure(root, network, solution, { layout: stressLayout(network), slider: false });
    find(".ranking").replaceChildren(...rankingTable(figure));
    root.dataset.form = "ready";
  }

  function hold(text, name) {
    const fits = text.length <= LONGEST_IN_BOX;
    box.value = fits ? text : "";
    box.placeholder = fits ? "" : `${name} is too long to show here.`;
    return text;
  }

  function open(file) {
    const mine = () => text;
    const text = (async () => {
      requireSmall(file.size);
      const content = decode(new Uint8Array(await file.arrayBuffer()));
      if (given !== mine) return content.text;
      decoded = content;
      return hold(content.text, file.name);
    })();
    [given, box.value, box.placeholder] = [mine, "", ""];
    compute();
  }

  box.addEventListener("input", () => {
    [given, box.placeholder] = [() => box.value, ""];
    begin();
    timer = setTimeout(compute, 400);
  });
  // A pasted list takes the place of the example, so that the two are never ranked together.
  box.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    const whole = !box.value || box.selectionEnd - box.selectionStart === box.value.length;
    const overExample = box.value === box.defaultValue && /[,;\t\n]/.test(text);
    if (!overExample && !(whole && text.length > LONGEST_IN_BOX)) return;
    event.preventDefault();
    hold(text, "The pasted list");
    given = () => text;
    compute();
  });
  picker.addEventListener("click", () => (picker.value = "")); // so that a mended file is read again
  picker.addEventListener("change", () => picker.files.length && open(picker.files[0]));
  direction.addEventListener("change", compute);
  number.addEventListener("input", compute);
  for (const name of ["dragover", "dragleave", "drop"]) {
    root.addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      root.classList.toggle("dropping", name === "dragover");
      if (name !== "drop") return;
      picker.value = "";
      const { files } = event.dataTransfer;
      if (files.length === 1) return open(files[0]);
      begin();
      refuse("Drop one file at a time.");
    });
  }
  find(".unscripted").remove();
  find(".entry").hidden = false;
  compute();
}

document.querySelectorAll(".fjbv-try:not([data-form])").forEach(startForm);
