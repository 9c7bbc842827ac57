// The pages that are lists and tables.
"use strict";

const page = (title, ...children) => h("div.page", {}, h("h1", {}, title), children);
const tableRow = cells => h("tr", {}, cells.map(cell => h(typeof cell === "number" ? "td.figure" : "td", {}, typeof cell === "number" ? figure(cell) : cell)));

function table(headings, rows) {
  const heading = (text, column) => h(typeof rows[0][column] === "number" ? "th.figure" : "th", {}, text);
  return rows.length ? h("table", {}, h("thead", {}, h("tr", {}, headings.map(heading))), h("tbody", {}, rows.map(tableRow))) : h("p", {}, muted("None."));
}

/** A box that filters items by their text, above as many of them as the reader has asked for. */
function filtered(items, textOf, render, atOnce = 300) {
  const [box, holder] = [h("input.filter", {type: "search", placeholder: "Filter", ariaLabel: "Filter"}), h("div")];
  const update = most => {
    const wanted = box.value.toLowerCase().split(/\s+/);
    const kept = items.filter(item => wanted.every(word => textOf(item).toLowerCase().includes(word)));
    const more = kept.length > most && h("button", {onclick: () => update(most * 4)}, `Show more of ${figure(kept.length)}`);
    holder.replaceChildren(h("div", {}, render(kept.slice(0, most)), more));
  };
  box.oninput = () => update(atOnce);
  update(atOnce);
  return [box, holder];
}

function thumbnail(picture) {
  const image = h("img", {loading: "lazy", alt: `Layout of ${picture.label}`, src: picture.views[0].path});
  return h("a.thumbnail", {href: address("picture", picture.number)}, image);
}

const isOwn = ({at}) => !program.sources[at[0]].library;

function overviewPage() {
  const {procedures, assessment, pictures, files} = program;
  const translating = assessment.procedures.filter(procedure => procedure.translates).length;
  const card = (target, number, text) => h("a.card", {href: address(target)}, h("b", {}, figure(number)), text);
  const mains = procedures.filter(procedure => procedure.name === "PROGRAM");
  const roots = mains.length ? mains : procedures.filter(each => isOwn(each) && !each.callers.length && !each.owner && each.state !== "external");
  return page(program.name,
    h("div.cards", {},
      card("modules", assessment.lines, "lines of Clarion"),
      card("procedures", assessment.procedures.length, "procedures and methods"),
      card("assessment", assessment.procedures.length - translating, "of them not translated"),
      card("files", files.length, "files"),
      card("windows", pictures.filter(picture => !picture.report).length, "windows"),
      card("reports", pictures.filter(picture => picture.report).length, "reports")),
    h("h2", {}, "What calls what"),
    h("div.tree", {}, roots.map(root => callTree(root, [], roots.length === 1))));
}

/** The procedures that one calls, itself or through its local methods. Branches are made when they are opened. */
function callTree(procedure, above, open) {
  const callees = new Set([procedure, ...procedure.methods].flatMap(each => each.calls).map(call => call.procedure));
  const branches = sortedBy([...callees].filter(callee => !callee.name.includes(".")), callee => callee.name);
  const title = procedure.pictures.find(picture => picture.title)?.title;
  const label = [procedureLink(procedure), " ", stateBadge(procedure), " ", muted(above.includes(procedure) ? "recursive" : title)];
  if (!branches.length || above.includes(procedure)) return h("div.leaf", {}, label);
  const node = h("details", {open}, h("summary", {}, label));
  const opensToo = open && !above.length && branches.length <= 3;
  const grow = () => node.childElementCount === 1 && node.append(...branches.map(callee => callTree(callee, [...above, procedure], opensToo)));
  node.ontoggle = grow;
  if (open) grow();
  return node;
}

function proceduresPage() {
  const rank = procedure => (isOwn(procedure) ? 0 : 2) + procedure.name.includes(".");
  const listed = sortedBy(program.procedures.filter(procedure => procedure.state !== "not used"), procedure => `${rank(procedure)} ${procedure.title}`);
  const titleOf = procedure => procedure.pictures.find(picture => picture.title)?.title ?? "";
  const row = each => [[procedureLink(each), " ", stateBadge(each)], titleOf(each), each.callers.length, each.calls.length, each.files.size, placeLink(each.at)];
  return page("Procedures", filtered(listed, each => `${each.title} ${titleOf(each)} ${each.state} ${placeName(each.at)}`,
    shown => table(["Procedure", "Window", "Callers", "Callees", "Files", "Place"], shown.map(row))));
}

function modulesPage() {
  const clarion = sortedBy(program.sources, source => `${+source.library} ${source.name}`);
  const list = (language, files) => filtered(files, file => file.name, shown => table(["File", "Lines"],
    shown.map(file => [[link(address(language, file.name, 1), file.name), " ", file.library && h("span.badge", {}, "library")], file.lines])));
  return page("Modules", h("div.columns", {},
    h("div", {}, h("h2", {}, "Clarion"), list("clarion", clarion)),
    h("div", {}, h("h2", {}, "Rust"), list("rust", sortedBy(program.rust, file => file.name)))));
}

function filesPage() {
  const row = file => [[fileLink(file), file.procedure && muted(` in ${file.procedure.title}`)], file.prefix, file.driver, file.name,
    file.fields.length, file.keys.length, file.users.size];
  return page("Files", filtered(sortedBy(program.files, file => `${+!!file.procedure} ${file.label}`), file => `${file.label} ${file.prefix} ${file.driver}`,
    shown => table(["File", "Prefix", "Driver", "Name", "Fields", "Keys", "Used by"], shown.map(row))));
}

function filePage(number) {
  const file = program.files[number];
  const member = each => ["\u2003".repeat(each.depth), link(addressOf(each.at), each.label || "(no label)")];
  const row = each => [member(each), h("code", {}, highlighted(CLARION, " " + each.declared)), muted(each.comment)];
  const users = sortedBy(file.users, ([procedure]) => procedure.title).map(([procedure, operations]) => [procedureLink(procedure), operationLinks(operations)]);
  const facts = [`Driver ${file.driver}`, file.prefix && `prefix ${file.prefix}`, file.name && `name ${file.name}`, placeLink(file.at)];
  return page(file.label, h("p", {}, separated(facts.filter(Boolean))), h("div.columns", {},
    h("div", {}, h("h2", {}, "Keys"), table(["Key", "Declared as", ""], file.keys.map(row)), h("h2", {}, "Fields"), table(["Field", "Declared as", ""], file.fields.map(row))),
    h("div", {}, h("h2", {}, "Used by"), table(["Procedure", "Does"], users))));
}

/** A grid while the files fit across a screen, and otherwise a row of files for each procedure. */
function usagePage() {
  const MOST_COLUMNS = 16;
  const users = sortedBy(program.procedures.filter(procedure => procedure.files.size), procedure => procedure.title);
  const render = shown => {
    const files = sortedBy(new Set(shown.flatMap(procedure => [...procedure.files.keys()])), file => file.label);
    if (files.length <= MOST_COLUMNS) {
      return table(["Procedure", ...files.map(fileLink)], shown.map(each => [procedureLink(each), ...files.map(file => operationLinks(each.files.get(file) ?? {}))]));
    }
    const uses = each => sortedBy(each.files, ([file]) => file.label).map(([file, operations]) => h("span.use", {}, fileLink(file), " ", operationLinks(operations)));
    return table(["Procedure", "Files"], shown.map(each => [procedureLink(each), uses(each)]));
  };
  return page("File usage", h("p", {}, "Which procedures create (C), read (R), update (U) and delete (D) records. A letter leads to a line that does it."),
    filtered(users, each => [each.title, ...[...each.files.keys()].map(file => file.label)].join(" "), render));
}

const pictureName = picture => picture.procedure ? `${picture.procedure.title} › ${picture.label}` : picture.label;

function galleryPage(title, ofReports) {
  const pictures = sortedBy(program.pictures.filter(picture => picture.report === ofReports), picture => `${+!isOwn(picture)} ${pictureName(picture)}`);
  const card = picture => h("figure", {}, thumbnail(picture), h("figcaption", {}, link(addressOf(picture.at), pictureName(picture))));
  return page(title, filtered(pictures, picture => `${pictureName(picture)} ${picture.title}`,
    shown => shown.length ? h("div.gallery", {}, shown.map(card)) : muted("None."), 60));
}

function picturePage(number) {
  const picture = program.pictures[number];
  const view = ({caption, path}) => h("figure", {}, h("figcaption", {}, caption || "\u00a0"), h("img", {src: path, alt: `Layout of ${picture.label}`}));
  return page(pictureName(picture), h("p", {}, "As declared at ", placeLink(picture.at), ". Variables are in blue."), h("div.views", {}, picture.views.map(view)));
}

function assessmentPage() {
  const {procedures, causes, externals, drivers, lines, projects} = program.assessment;
  const placeOf = ({file, line}) => [file, line];
  const few = links => links.length <= 3 ? separated(links) : h("details", {}, h("summary", {}, links[0], muted(` and ${figure(links.length - 1)} more`)), separated(links.slice(1)));
  const places = all => few(all.map(each => placeLink(placeOf(each))));
  const named = all => few(all.map(each => link(addressOf(placeOf(each)), each.name)));
  const endings = {undeclared: " is not declared", unsupported: " is not supported", error: ""};
  const cause = each => [each.subject + endings[each.kind], each.blocks.length, named(each.blocks), places(each.places)];
  const [missing, others] = [true, false].map(wanted => causes.filter(each => (each.kind === "missing-file") === wanted));
  const translating = procedures.filter(procedure => procedure.translates).length;
  return page("Assessment",
    h("p", {}, `${projects.join(", ")}: ${counted(lines, "line")}. Procedures and methods that translate: ${figure(translating)} of ${figure(procedures.length)}.`),
    missing.length > 0 && [
      h("h2", {}, "Missing source files"),
      h("p", {}, "Give their folders with -I or --clarion-root. A label that is not declared is probably in one of them."),
      table(["File", "Named at"], missing.map(each => [each.subject, places(each.places)])),
    ],
    h("h2", {}, "Causes, by the procedures that each blocks"),
    others.length ? filtered(others, each => each.subject, shown => table(["Cause", "Blocks", "Procedures", "Places"], shown.map(cause)), 100) : h("p", {}, muted("None.")),
    h("h2", {}, "External procedures to write in Rust"),
    table(["Procedure", "Library", "Callers"], externals.map(each => [link(addressOf(placeOf(each.prototype)), each.name), each.library, named(each.callers)])),
    h("h2", {}, "Drivers"),
    table(["Driver", "Files", "Store"], drivers.map(each => [each.name, each.files.length, each.store])));
}
