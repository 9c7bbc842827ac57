// Loading data, making elements, and the links that all pages share.
"use strict";

/** The contents of data/index.js, with what `connect` adds. A place is [file, line]. */
let program;
const loads = new Map();
const arrivals = new Map();

/** Called by each script in data/. */
function provide(key, data) {
  arrivals.get(key)(data);
}

function load(key) {
  if (!loads.has(key)) {
    loads.set(key, new Promise((resolve, reject) => {
      arrivals.set(key, data => resolve(data.text === undefined ? data : {...data, lines: data.text.replace(/\n$/, "").split("\n")}));
      const script = h("script", {src: `data/${key}.js`, onload: () => script.remove()});
      script.onerror = () => reject(new Error(`The site is incomplete: data/${key}.js cannot be read.`));
      document.head.append(script);
    }));
  }
  return loads.get(key);
}

/** An element such as "a.wide". Strings become text, never markup: nothing else puts source on a page. */
function h(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(tag), properties);
  if (classes.length) element.className = classes.join(" ");
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) element.append(child);
  }
  return element;
}

const address = (...parts) => "#/" + parts.map(encodeURIComponent).join("/");
const addressOf = ([file, line]) => address("clarion", program.sources[file].name, line);
const link = (href, ...children) => h("a", {href}, children);
const placeName = ([file, line]) => `${program.sources[file].name}:${line}`;
const placeLink = place => h("a.place", {href: addressOf(place)}, placeName(place));
const procedureLink = procedure => link(addressOf(procedure.at), procedure.title);
const fileLink = file => link(address("file", file.number), file.label);
const muted = text => h("span.muted", {}, text);
const figure = number => number.toLocaleString("en");
const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
const separated = items => items.map((item, position) => [position > 0 && ", ", item]);
const collator = new Intl.Collator("en", {numeric: true});
const sortedBy = (items, key) => [...items].sort((a, b) => collator.compare(key(a), key(b)));

function stateBadge({state}) {
  return state !== "translated" && h(state === "not translated" ? "span.badge.bad" : "span.badge", {}, state);
}

/** The letters of what a procedure does to a file, each leading to a line that does it. */
function operationLinks(operations) {
  const titles = {C: "creates", R: "reads", U: "updates", D: "deletes"};
  return Object.entries(operations).map(([letter, at]) => h(`a.operation.${letter}`, {href: addressOf(at), title: titles[letter]}, letter));
}

/** The position of the last item whose key is at most `value`, in a sorted list; -1 if there is none. */
function lastAtMost(items, value, key) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) <= value) low = middle + 1; else high = middle;
  }
  return low - 1;
}

/** The procedure that starts on a line, or whose definition holds it. */
function procedureAt([file, line]) {
  const {procedures} = program.sources[file];
  const last = lastAtMost(procedures, line, procedure => procedure.at[1]);
  const found = procedures[last];
  const isPrototype = found && ["external", "interface"].includes(found.state);
  return isPrototype && found.at[1] !== line
    ? procedures.slice(0, last).findLast(earlier => !["external", "interface"].includes(earlier.state))
    : found;
}

/** A label as both languages spell it: `CUS:OnHold` and `cus_on_hold` are alike. */
const plain = label => label.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** Turns the index's numbers into objects, and adds each relation's reverse. */
function connect(index) {
  const {procedures, sources, files, pictures} = index;
  sources.forEach(source => source.procedures = []);
  procedures.forEach(procedure => Object.assign(procedure, {callers: [], methods: [], overriders: [], pictures: [], files: new Map()}));
  for (const procedure of procedures) {
    procedure.owner = procedures[procedure.owner];
    procedure.owner?.methods.push(procedure);
    procedure.title = procedure.owner ? `${procedure.owner.name} › ${procedure.name}` : procedure.name;
    procedure.overrides = procedures[procedure.overrides];
    procedure.overrides?.overriders.push(procedure);
    procedure.calls = procedure.calls.map(([callee, at]) => ({procedure: procedures[callee], at}));
    procedure.calls.forEach(({procedure: callee, at}) => callee.callers.push({procedure, at}));
    sources[procedure.at[0]].procedures.push(procedure);
  }
  sources.forEach(source => source.procedures.sort((a, b) => a.at[1] - b.at[1]));
  files.forEach((file, number) => {
    Object.assign(file, {number, procedure: procedures[file.procedure], users: new Map()});
    for (const [user, letter, at] of file.uses) {
      const operations = {...file.users.get(procedures[user]), [letter]: at};
      file.users.set(procedures[user], operations);
      procedures[user].files.set(file, operations);
    }
  });
  pictures.forEach((picture, number) => {
    Object.assign(picture, {number, procedure: procedures[picture.procedure]});
    picture.procedure?.pictures.push(picture);
  });
  // The picture that says most about a procedure comes first.
  procedures.forEach(procedure => procedure.pictures.sort((a, b) => b.report - a.report || b.detail - a.detail));
  index.symbols = index.symbols.map(([name, kind, file, line, scope]) =>
    ({name, kind, at: [file, line], scope: procedures[scope], lower: name.toLowerCase(), plain: plain(name)}));
  return index;
}
