// Shows the page that the address names.
"use strict";

const main = document.querySelector("main");
const codeView = new CodeView();

const PAGES = new Map(Object.entries({
  "": overviewPage,
  procedures: proceduresPage,
  modules: modulesPage,
  files: filesPage,
  file: filePage,
  usage: usagePage,
  windows: () => galleryPage("Windows", false),
  reports: () => galleryPage("Reports", true),
  picture: picturePage,
  assessment: assessmentPage,
  text: textPage,
}));

async function showCode(side, name, line) {
  const file = (side === "rust" ? program.rust : program.sources).findIndex(each => each.name === name);
  if (file < 0) throw new Error(`The program has no file ${name}.`);
  if (!codeView.element.isConnected) main.replaceChildren(codeView.element);
  await (side === "rust" ? codeView.showRust(file, +line || 1) : codeView.show(file, +line || 1));
  return name;
}

function showPage(name, parts) {
  if (!PAGES.has(name)) throw new Error("There is no such page.");
  main.replaceChildren(PAGES.get(name)(...parts));
  return main.querySelector("h1").textContent;
}

async function route() {
  main.ariaBusy = true;
  try {
    program ??= connect(await load("index"));
    document.getElementById("name").textContent = program.name;
    const [name, ...parts] = location.hash.slice(2).split("/").map(decodeURIComponent);
    for (const tab of document.querySelectorAll("nav a")) tab.classList.toggle("current", tab.hash === address(name));
    const title = ["clarion", "rust"].includes(name) ? await showCode(name, ...parts) : showPage(name, parts);
    document.title = name ? `${title} · ${program.name}` : title;
  } catch (error) {
    console.error(error);
    main.replaceChildren(page("This page cannot be shown", h("p", {}, error.message)));
  }
  main.ariaBusy = false;
}

/** The reader may have scrolled away from the place that the address still names. */
function go(hash) {
  if (hash === location.hash) route(); else location.assign(hash);
}

document.addEventListener("click", event => event.target.closest("a")?.hash === location.hash && route());
addEventListener("hashchange", route);
addEventListener("resize", () => [codeView.clarion, codeView.rust].forEach(pane => pane.fill()));
route();
