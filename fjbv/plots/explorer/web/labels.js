// Fit labels into the picture. labels.py does the same for the still figure.

/** A label on one line, without characters that would reorder the text around it. */
function printable(label) {
  return label.replace(/[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, " ");
}

/** A generous guess, which does not depend on the reader's fonts. */
function textWidth(text, font) {
  function ems(letter) {
    if (letter >= "\u2e80") return 1.05;
    if ("mwMW@".includes(letter)) return 0.92;
    if ("ijlrtf .,'".includes(letter)) return 0.36;
    return /[A-Z]/.test(letter) ? 0.7 : 0.6;
  }
  return font * [...text].reduce((sum, c) => sum + ems(c), 0);
}

function shorten(label, room, font) {
  const letters = [...printable(label.slice(0, 400))].slice(0, 200);
  if (textWidth(letters.join(""), font) <= room) return letters.join("");
  while (letters.length && textWidth(`${letters.join("")}…`, font) > room) letters.pop();
  return `${letters.join("")}…`;
}

/** Put each label where there is room, away from its ties. The first always gets a place. */
function labelsBeside(spots, texts, tied, { width, height, radius, font }) {
  const taken = spots.map(({ x, y }) => [x, y, radius, radius]);
  const clear = ([x, y, w, h]) =>
    taken.every(([X, Y, W, H]) => Math.abs(x - X) >= w + W || Math.abs(y - Y) >= h + H);
  const inside = ([x, y, w, h]) => x >= w && x + w <= width && y >= h && y + h <= height;
  return spots.map(({ x, y }, k) => {
    const [w, h] = [textWidth(texts[k], font) / 2, font / 2];
    const pushes = spots.filter((_, j) => tied(j, k)).map((to) => Math.atan2(y - to.y, x - to.x));
    const push = Math.atan2(sum(pushes.map(Math.sin)), sum(pushes.map(Math.cos)));
    const away = Math.round((4 / Math.PI) * push);
    const options = [0, 1, -1, 2, -2, 3, -3, 4].map((turn) => {
      const [dx, dy] = [Math.cos, Math.sin].map((f) => f(((away + turn) * Math.PI) / 4));
      const gap = radius + (k ? 3 : 7);
      return [x + dx * gap + Math.round(dx) * w, y + dy * gap + Math.round(dy) * h, w, h];
    });
    const box = options.filter(inside).find(clear) ?? (k ? null : options.find(inside));
    if (box) taken.push(box);
    return box && { text: texts[k], x: box[0], y: box[1], side: 0 };
  });
}
