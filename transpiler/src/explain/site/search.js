// The search box: labels as you type, and the text of every file on request.
"use strict";

const menu = document.getElementById("menu");
const searchBox = document.getElementById("search");

function showMenu(choices, below) {
  const {left, bottom} = below.getBoundingClientRect();
  menu.replaceChildren(...choices);
  menu.hidden = false;
  menu.style.left = `${Math.max(0, Math.min(left, innerWidth - menu.offsetWidth - 8))}px`;
  menu.style.top = `${Math.min(bottom + 4, innerHeight - menu.offsetHeight - 8)}px`;
  choices[0].classList.add("current");
}

function symbolChoice(symbol) {
  const file = symbol.kind === "file" && program.files.find(each => String(each.at) === String(symbol.at));
  const where = symbol.scope ? `in ${symbol.scope.title}` : placeName(symbol.at);
  return link(file ? address("file", file.number) : addressOf(symbol.at), h("b", {}, symbol.name), " ", muted(`${symbol.kind}, ${where}`));
}

/** Also by their Rust spelling. Whole labels come before beginnings and parts; then the program's own before the library's, and global before local. */
function matchingSymbols(query, most) {
  const [wanted, bare] = [query.toLowerCase(), /^\w+$/.test(query) && plain(query)];
  const rank = symbol => {
    const fit = symbol.lower === wanted ? 0 : symbol.plain === bare || symbol.lower.startsWith(wanted) || symbol.lower.endsWith(":" + wanted) ? 1 : 2;
    return fit * 4 + !isOwn(symbol) * 5 + !!symbol.scope * 5 + !["procedure", "file"].includes(symbol.kind) * 2 + symbol.name.length / 1000;
  };
  const ranked = program.symbols.filter(symbol => symbol.lower.includes(wanted) || (bare && symbol.plain.includes(bare))).map(symbol => [rank(symbol), symbol]);
  return ranked.sort((a, b) => a[0] - b[0]).slice(0, most).map(([, symbol]) => symbol);
}

searchBox.oninput = searchBox.onfocus = () => {
  const query = searchBox.value.trim();
  menu.hidden = true;
  if (!query || !program) return;
  showMenu([
    ...matchingSymbols(query, 15).map(symbolChoice),
    link(address("text", query), `Find “${query}” in the Clarion`),
    link(address("text", query, "rust"), `Find “${query}” in the Rust`),
  ], searchBox);
};

document.addEventListener("keydown", event => {
  const current = !menu.hidden && menu.querySelector(".current");
  if (event.key === "/" && !event.target.matches("input")) {
    searchBox.focus();
    searchBox.select();
  } else if (current && event.key === "Enter") {
    current.click();
  } else if (current && event.key === "Escape") {
    menu.hidden = true;
  } else if (current && ["ArrowDown", "ArrowUp"].includes(event.key)) {
    const next = (event.key === "ArrowDown" ? current.nextSibling : current.previousSibling) ?? current;
    current.classList.remove("current");
    next.classList.add("current");
    next.scrollIntoView({block: "nearest"});
  } else {
    return;
  }
  event.preventDefault();
});

document.addEventListener("click", event => {
  if (event.target !== searchBox) menu.hidden = true;
  if (menu.contains(event.target)) searchBox.blur();
}, true);

function textPage(query, side) {
  const [MOST_HITS, FILES_AT_ONCE] = [1000, 24];
  const [key, language, files] = side === "rust" ? ["rust", RUST, program.rust] : ["clarion", CLARION, program.sources];
  const [status, body] = [h("p", {id: "status"}, "Searching…"), h("tbody")];
  const pattern = new RegExp(query.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "i");
  const order = files.map((_, number) => number).sort((a, b) => !!files[a].library - !!files[b].library);
  const hit = (number, line, text) => tableRow([
    link(address(key, files[number].name, line), `${files[number].name}:${line}`),
    key === "clarion" && procedureAt([number, line])?.title,
    h("code", {}, highlighted(language, " " + text.trim().slice(0, 300))),
  ]);
  (async () => {
    let hits = 0;
    for (let start = 0; start < order.length; start += FILES_AT_ONCE) {
      const batch = order.slice(start, start + FILES_AT_ONCE);
      const loaded = await Promise.all(batch.map(number => load(`${key}-${number}`)));
      if (!status.isConnected && start > 0) return;
      loaded.forEach(({lines}, position) => lines.forEach((text, index) => {
        if (pattern.test(text) && ++hits <= MOST_HITS) body.append(hit(batch[position], index + 1, text));
      }));
    }
    status.textContent = counted(hits, "line") + (hits > MOST_HITS ? `, of which the first ${figure(MOST_HITS)} are shown.` : ".");
  })().catch(error => status.textContent = error.message);
  return page(`“${query}” in the ${side === "rust" ? "Rust" : "Clarion"}`, status, h("table.hits", {}, body));
}
