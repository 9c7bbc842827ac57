// Clarion beside Rust. A link is [first line, last line, Rust file, Rust line]; an origin is [Rust line, file, line].
"use strict";

const NOTHING = {lines: [], links: [], origins: [], named: {}};
const originOf = ({origins}, line) => origins[Math.max(0, lastAtMost(origins, line, origin => origin[0]))];
const indentation = line => line.length - line.trimStart().length;

/** The first and the last line of the statement that a line is part of. */
function statementLines(lines, line) {
  const continues = number => tokens(CLARION, lines[number - 1] ?? "").at(-1)?.[1].startsWith("|");
  let [first, last] = [line, line];
  while (continues(first - 1)) first--;
  while (continues(last)) last++;
  return [first, last];
}

/** The Rust of one statement: up to the next, or to the end of the block around it. */
function rustLines({lines, origins}, first) {
  const next = origins[lastAtMost(origins, first, origin => origin[0]) + 1]?.[0] ?? lines.length + 1;
  const belongs = line => line.trim() && !line.trimStart().startsWith("//") && indentation(line) >= indentation(lines[first - 1]);
  let last = first;
  while (last + 1 < next && belongs(lines[last])) last++;
  return [first, last];
}

/** The symbols that a word may mean at a place; several only if nothing tells them apart. */
function definitions(word, place, named, language) {
  const spell = language === RUST ? plain : text => text.toLowerCase();
  const wanted = spell(word);
  const isWhole = symbol => (language === RUST ? symbol.plain : symbol.lower) === wanted;
  const isEnd = symbol => spell(symbol.name.replace(/^.*[.:]/, "")) === wanted;
  const hasEnd = symbol => wanted.endsWith(":" + symbol.lower.replace(/^.*[.:]/, ""));
  const inStatement = named.map(number => program.symbols[number]);
  const checked = [isWhole, isEnd, hasEnd].map(test => inStatement.filter(test)).find(found => found.length);
  if (checked) return checked;
  // Declarations, routines and statements with errors have only the label to go by.
  const procedure = procedureAt(place);
  const scopes = [procedure, procedure?.owner].filter(Boolean);
  const isVisible = symbol => !symbol.scope || scopes.includes(symbol.scope);
  const isElsewhere = symbol => String(symbol.at) !== String(place);
  const all = program.symbols.filter(symbol => isVisible(symbol) && isWhole(symbol) && isElsewhere(symbol));
  const nearness = [...scopes.map(scope => symbol => symbol.scope === scope), symbol => symbol.at[0] === place[0]];
  return nearness.map(test => all.filter(test)).find(found => found.length) ?? all;
}

class CodeView {
  constructor() {
    this.clarion = new Pane("clarion", CLARION);
    this.rust = new Pane("rust", RUST);
    this.aside = h("aside");
    this.note = h("div.note");
    this.element = h("div.code", {}, this.aside, this.clarion.element, this.rust.element, this.note);
    for (const pane of [this.clarion, this.rust]) {
      pane.onScroll(() => this.follow(pane));
      pane.scroller.onclick = event => this.click(pane, event);
      pane.scroller.onmouseover = event => this.hover(pane, event.target);
    }
  }

  openClarion(file, data) {
    if (this.clarion.data === data) return;
    const omitted = new Set(data.omitted);
    const worst = new Map([...data.diagnostics].sort((a, b) => a.error - b.error).map(each => [each.line, each]));
    this.clarion.open(file, program.sources[file].name, data, (line, number) => {
      line.classList.toggle("omitted", omitted.has(number));
      const diagnostic = worst.get(number);
      if (diagnostic) line.append(h(diagnostic.error ? "span.remark.bad" : "span.remark", {}, diagnostic.message));
    });
  }

  openRust(file, data) {
    this.rust.open(file, program.rust[file].name, data);
  }

  /** Gives nothing if the reader has asked for another place meanwhile. */
  async loadUnlessOvertaken(key) {
    const {request} = this;
    const data = await load(key);
    return request === this.request ? data : undefined;
  }

  /** The link of a Clarion line, or else the nearest above it. */
  nearestLink({links}, line) {
    const near = links[Math.max(0, lastAtMost(links, line, each => each[0]))];
    return links.find(each => each[0] === near[0] && each[2] === this.rust.file) ?? links.find(each => each[0] === near[0]);
  }

  /**
   * Selects a statement on both sides, with both at `offset`. `chosen` is the Rust side, if the reader chose that.
   * Neither side changes before both are loaded.
   */
  async show(file, line, offset, chosen) {
    this.request = {};
    const clarion = await this.loadUnlessOvertaken(`clarion-${file}`);
    if (!clarion) return;
    const [first, last] = statementLines(clarion.lines, line);
    const own = clarion.links.filter(each => each[0] <= last && first <= each[1]);
    const best = own.find(each => each[2] === this.rust.file) ?? own[0] ?? this.nearestLink(clarion, last);
    const [rustFile, rustLine] = chosen ?? best?.slice(2) ?? [];
    const rust = rustFile === undefined ? NOTHING : await this.loadUnlessOvertaken(`rust-${rustFile}`);
    if (!rust) return;
    this.openClarion(file, clarion);
    this.describe(procedureAt([file, first]));
    this.note.replaceChildren(...clarion.diagnostics.filter(each => first <= each.line && each.line <= last).map(each =>
      h("p", {}, h("b", {}, each.error ? "error: " : "warning: "), each.message, each.help && muted(` — ${each.help}`))));
    this.clarion.select([[first, last]]);
    this.clarion.bring(line, offset ?? this.clarion.readingOffset);
    if (rust === NOTHING) return this.rust.open(undefined, "This file has no Rust of its own", NOTHING);
    this.openRust(rustFile, rust);
    this.rust.select(own.filter(each => each[2] === rustFile).map(each => rustLines(rust, each[3])));
    this.rust.bring(rustLine, this.clarion.offsetOf(line));
  }

  async showRust(file, line, offset) {
    this.request = {};
    const rust = await this.loadUnlessOvertaken(`rust-${file}`);
    if (!rust) return;
    const origin = originOf(rust, line);
    if (origin) return this.show(origin[1], origin[2], offset, [file, line]);
    this.clarion.open(undefined, "This file has no Clarion of its own", NOTHING);
    this.openRust(file, rust);
    this.describe(undefined);
    this.note.replaceChildren();
    this.rust.bring(line, offset ?? 0);
  }

  /** Keeps the other pane level with the one that is scrolled. */
  async follow(pane) {
    const line = pane.lineAt(pane.readingOffset);
    if (pane === this.clarion) {
      const near = this.nearestLink(pane.data, line);
      const rust = near && await this.loadUnlessOvertaken(`rust-${near[2]}`);
      if (!rust) return;
      this.openRust(near[2], rust);
      this.rust.bring(near[3], Math.max(0, pane.offsetOf(near[0])));
    } else {
      const origin = originOf(pane.data, line);
      const clarion = origin && await this.loadUnlessOvertaken(`clarion-${origin[1]}`);
      if (!clarion) return;
      this.openClarion(origin[1], clarion);
      this.clarion.bring(origin[2], Math.max(0, pane.offsetOf(origin[0])));
    }
    this.describe(procedureAt([this.clarion.file, this.clarion.lineAt(this.clarion.readingOffset)]));
  }

  /** The Clarion place of a line of either pane. */
  placeOf(pane, line) {
    return pane === this.clarion ? [pane.file, line] : originOf(pane.data, line)?.slice(1);
  }

  targets(pane, token) {
    if (!token.matches(".name, .label, .type")) return [];
    const place = this.placeOf(pane, +token.parentElement.dataset.line);
    if (!place) return [];
    const isOpen = place[0] === this.clarion.file;
    const first = isOpen ? statementLines(this.clarion.data.lines, place[1])[0] : place[1];
    const named = (isOpen && this.clarion.data.named[first]) || [];
    // Most types are spelled like something that is declared, such as a field called Date.
    if (pane === this.clarion && token.matches(".type") && !named.length) return [];
    const found = definitions(token.textContent, [place[0], first], named, pane.language);
    return token.matches(".label") ? found.filter(symbol => symbol.kind === "procedure") : found;
  }

  hover(pane, token) {
    if (token.classList.contains("defined")) return;
    const found = this.targets(pane, token);
    if (!found.length) return;
    token.classList.add("defined");
    token.title = found.slice(0, 10).map(symbol => `${symbol.kind} ${symbol.name}, ${placeName(symbol.at)}`).join("\n");
  }

  async click(pane, event) {
    const line = +event.target.closest(".line")?.dataset.line;
    if (!line || !getSelection().isCollapsed) return;
    const found = this.targets(pane, event.target);
    const here = pane === this.clarion ? addressOf([pane.file, line]) : address("rust", program.rust[pane.file].name, line);
    // So that Back returns to this line.
    history.replaceState(null, "", here);
    if (found.length === 1) return go(addressOf(found[0].at));
    await (pane === this.clarion ? this.show(pane.file, line, pane.offsetOf(line)) : this.showRust(pane.file, line, pane.offsetOf(line)));
    if (found.length) showMenu(found.slice(0, 50).map(symbolChoice), event.target);
  }

  describe(procedure) {
    const subject = procedure ?? program.sources[this.clarion.file];
    if (this.described === subject) return;
    this.described = subject;
    this.aside.replaceChildren(h("div", {}, procedure ? procedureSummary(procedure) : subject && sourceSummary(subject)));
    this.aside.scrollTop = 0;
  }
}

function asideList(id, title, items) {
  return items.length > 0 && h("section", {id}, h("h3", {}, title, " ", muted(figure(items.length))), h("ul", {}, items.map(item => h("li", {}, item))));
}

function sourceSummary(source) {
  return [h("h2", {}, source.name), muted(counted(source.lines, "line")), asideList("defined", "Procedures", source.procedures.map(procedureLink))];
}

function procedureSummary(procedure) {
  const byTitle = calls => sortedBy(calls, call => call.procedure.title);
  const calls = [procedure, ...procedure.methods].flatMap(each => each.calls).filter(call => call.procedure.owner !== procedure);
  const callees = byTitle(new Map(calls.map(call => [call.procedure, call])).values());
  const {pictures} = procedure;
  const routines = program.symbols.filter(symbol => symbol.scope === procedure && symbol.kind === "routine");
  const isMethod = call => call.procedure.name.includes(".");
  const calleeItem = call => [procedureLink(call.procedure), " ", stateBadge(call.procedure)];
  return [
    h("h2", {}, procedure.name, " ", stateBadge(procedure)),
    procedure.owner && h("p", {}, "in ", procedureLink(procedure.owner)),
    procedure.overrides && h("p", {}, "overrides ", procedureLink(procedure.overrides)),
    h("p", {}, placeLink(procedure.at)),
    pictures.slice(0, 1).map(thumbnail),
    asideList("uses", "Files", sortedBy(procedure.files, ([file]) => file.label).map(([file, operations]) => [fileLink(file), " ", operationLinks(operations)])),
    asideList("callers", "Called by", byTitle(procedure.callers).map(call => link(addressOf(call.at), call.procedure.title))),
    asideList("callees", "Calls", callees.filter(call => !isMethod(call)).map(calleeItem)),
    asideList("routines", "Routines", routines.map(routine => link(addressOf(routine.at), routine.name))),
    asideList("methods", "Local methods", procedure.methods.map(method => link(addressOf(method.at), method.name))),
    asideList("called-methods", "Calls methods", callees.filter(isMethod).map(calleeItem)),
    asideList("overriders", "Overridden by", procedure.overriders.map(procedureLink)),
    asideList("pictures", "More windows and reports", pictures.slice(1).map(thumbnail)),
  ];
}
