// The ranking as a table and as a file.

const ROWS_SHOWN = 10;

// What a spreadsheet takes for a formula: the rule of fjbv.files.writing.
const FORMULA = /^(?!-\d+(\.\d+)?$)'*(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

const meanRank = ({ ranks, sharing }, v) => ranks[v] + (sharing[ranks[v]] - 1) / 2;

/** The columns of `fjbv rank --out`. Without a byte-order mark, Excel garbles accents. */
function csvText(labels, { broadcasting, reception }, rankings) {
  const lines = rankings.broadcasting.order.map((v) => {
    const label = `"${FORMULA.test(labels[v]) ? "'" : ""}${labels[v].replaceAll('"', '""')}"`;
    const ranks = [rankings.broadcasting, rankings.reception].map((each) => meanRank(each, v));
    return [label, broadcasting[v], reception[v], ...ranks].join();
  });
  const text = ["node,broadcasting,reception,broadcasting_rank,reception_rank", ...lines, ""].join(
    "\n",
  );
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv;charset=utf-8" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** The top broadcasters. A click on a name makes it the source of the figure. */
function rankingTable(figure) {
  const { network, solution, rankings } = figure;
  const save = button("Download all as CSV", () =>
    download("ranking.csv", csvText(network.labels, solution, rankings)),
  );
  const top = rankings.broadcasting.order.slice(0, ROWS_SHOWN);
  const row = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));
  const rows = top.map((v) =>
    row("td", [
      rankings.broadcasting.text(v).replace("rank ", ""),
      button(named(network.labels[v]), () => {
        figure.choose(v);
        figure.parts.stage.scrollIntoView({ block: "nearest" });
      }),
      figures(solution.broadcasting[v]),
      figures(solution.reception[v]),
      rankings.reception.text(v).replace("rank ", ""),
    ]),
  );
  const head = row("th", ["Rank", "Node", "Broadcasting", "Reception", "Reception rank"]);
  const table = html("table", {}, html("thead", {}, head), html("tbody", {}, ...rows));
  const title = html("b", {}, `The top ${top.length} of ${counted(network.size)} broadcasters`);
  return [html("div", { class: "controls" }, title, save), html("div", { class: "scroll" }, table)];
}
