//! Which crate holds each module, and which calls between crates are bound when the program starts.
//!
//! Crates cannot depend on each other in a circle, and Clarion's DLLs and modules do. A call can go through a table that
//! `main` fills. Data and types cannot, so crates that need each other's become one.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::casing::snake;
use super::layout::{Layout, ModuleId};
use super::names::Namespace;
use crate::project::{Loaded, UnitKind};
use crate::syntax::ast::ModuleKind;

/// A project of more than twice this many lines is cut into crates of about this size.
const CRATE_LINES: usize = 30_000;

/// What would hide a crate's name in generated code.
const TAKEN: &[&str] = &[
    "alloc",
    "clarion_macros",
    "clarion_rt",
    "core",
    "foreign",
    "picture",
    "proc_macro",
    "rt",
    "std",
    "sync",
    "test",
];

/// What a module uses of the others.
#[derive(Clone, Debug, Default)]
pub struct Uses {
    /// Their data, constants and types.
    pub needs: BTreeSet<ModuleId>,
    /// Their procedures.
    pub calls: BTreeSet<ModuleId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Library,
    /// What several projects include.
    Common,
    Unit(usize),
    Part(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CrateId(pub usize);

#[derive(Debug)]
pub struct Crate {
    pub name: String,
    pub modules: Vec<ModuleId>,
    pub dependencies: BTreeSet<CrateId>,
    /// The crates whose procedures it calls through its table.
    pub linked: BTreeSet<CrateId>,
    /// The project whose `main` it has.
    pub starts: Option<usize>,
}

#[derive(Debug)]
pub struct Plan {
    pub crates: Vec<Crate>,
    /// The crate in the output's own folder.
    pub root: CrateId,
    crate_of: Vec<CrateId>,
    /// Each module's name inside its crate.
    names: Vec<String>,
}

impl Plan {
    pub fn of(layout: &Layout, uses: &[Uses], loaded: &Loaded, crate_lines: Option<usize>) -> Self {
        let mut groups = groups(layout, uses, loaded);
        split(
            &mut groups,
            layout,
            uses,
            loaded,
            crate_lines.unwrap_or(CRATE_LINES),
        );
        join_circles(&mut groups, uses);
        let mut kinds: BTreeSet<Group> = groups.iter().copied().collect();
        // A project whose modules all went elsewhere needs no crate.
        kinds.extend(kinds.is_empty().then_some(Group::Unit(0)));
        let kinds = Vec::from_iter(kinds);
        let crate_of: Vec<_> = groups
            .iter()
            .map(|group| CrateId(kinds.partition_point(|kind| kind < group)))
            .collect();
        let new_crate = |_| Crate {
            name: String::new(),
            modules: Vec::new(),
            dependencies: BTreeSet::new(),
            linked: BTreeSet::new(),
            starts: None,
        };
        let mut plan = Self {
            crates: kinds.iter().map(new_crate).collect(),
            root: CrateId(0),
            crate_of,
            names: Vec::new(),
        };
        plan.add_modules(layout);
        plan.add_dependencies(&kinds, uses, loaded);
        plan.add_programs(layout, loaded);
        plan.name_crates(&kinds, loaded);
        plan
    }

    /// One crate with no `main`, whatever the projects are.
    pub fn of_one_library(layout: &Layout, loaded: &Loaded) -> Self {
        let mut plan = Self {
            crates: Vec::new(),
            root: CrateId(0),
            crate_of: vec![CrateId(0); layout.modules.len()],
            names: Vec::new(),
        };
        plan.add_top(None, BTreeSet::new());
        plan.add_modules(layout);
        plan.name_crates(&[], loaded);
        plan
    }

    pub fn crate_of(&self, module: ModuleId) -> CrateId {
        self.crate_of[module.0]
    }

    pub fn module_name(&self, module: ModuleId) -> &str {
        &self.names[module.0]
    }

    /// With a final slash, or empty for the root.
    pub fn folder(&self, id: CrateId) -> String {
        if id == self.root {
            String::new()
        } else {
            format!("crates/{}/", self.crates[id.0].name)
        }
    }

    /// Whether it is a program, or the library that stands for a solution without one.
    pub fn is_top(&self, id: CrateId) -> bool {
        id == self.root || self.crates[id.0].starts.is_some()
    }

    fn add_modules(&mut self, layout: &Layout) {
        let mut taken = vec![Namespace::default(); self.crates.len()];
        for (index, module) in layout.modules.iter().enumerate() {
            let owner = self.crate_of[index].0;
            self.crates[owner].modules.push(ModuleId(index));
            let is_written = !module.items.is_empty() || !module.files.is_empty();
            self.names.push(if is_written {
                taken[owner].claim(std::slice::from_ref(&module.name))
            } else {
                module.name.clone()
            });
        }
    }

    fn add_dependencies(&mut self, kinds: &[Group], uses: &[Uses], loaded: &Loaded) {
        let mut calls: BTreeMap<(CrateId, CrateId), usize> = BTreeMap::new();
        for (&from, uses) in self.crate_of.iter().zip(uses) {
            let others = |modules: &BTreeSet<ModuleId>| {
                Vec::from_iter(
                    modules
                        .iter()
                        .map(|module| self.crate_of[module.0])
                        .filter(|&to| to != from),
                )
            };
            self.crates[from.0].dependencies.extend(others(&uses.needs));
            others(&uses.calls)
                .into_iter()
                .for_each(|to| *calls.entry((from, to)).or_default() += 1);
        }
        let mut calls = Vec::from_iter(calls);
        calls.sort_by_key(|&(_, count)| Reverse(count));
        for ((from, to), _) in calls {
            let stays_apart = match kinds[to.0] {
                // Nothing depends on a part, so an edit in it rebuilds no other.
                Group::Part(..) => true,
                Group::Unit(unit) => {
                    loaded.units[unit].kind == UnitKind::Executable
                        && !self.crates[from.0].dependencies.contains(&to)
                }
                Group::Library | Group::Common => false,
            };
            if stays_apart || self.reached(to, false).contains(&from) {
                self.crates[from.0].linked.insert(to);
            } else {
                self.crates[from.0].dependencies.insert(to);
            }
        }
    }

    /// A crate and all that it depends on.
    pub fn reached(&self, start: CrateId, through_links: bool) -> BTreeSet<CrateId> {
        closure(start, |from| {
            let from = &self.crates[from.0];
            Vec::from_iter(
                from.dependencies
                    .iter()
                    .chain(from.linked.iter().filter(|_| through_links))
                    .copied(),
            )
        })
    }

    fn add_top(&mut self, starts: Option<usize>, dependencies: BTreeSet<CrateId>) -> CrateId {
        self.crates.push(Crate {
            name: String::new(),
            modules: Vec::new(),
            dependencies,
            linked: BTreeSet::new(),
            starts,
        });
        CrateId(self.crates.len() - 1)
    }

    /// A program's `main` goes into its own crate, unless another crate depends on that.
    fn add_programs(&mut self, layout: &Layout, loaded: &Loaded) {
        let everything: BTreeSet<_> = (0..self.crates.len()).map(CrateId).collect();
        let programs = Vec::from_iter(
            loaded
                .units
                .iter()
                .enumerate()
                .filter(|(_, unit)| unit.kind == UnitKind::Executable),
        );
        let mut tops = Vec::new();
        for &(index, unit) in &programs {
            let crates_of_unit = loaded.modules[unit.modules.clone()]
                .iter()
                .map(|module| self.crate_of(layout.module_of_file(module.span.file)));
            let own = Vec::from_iter(crates_of_unit);
            let mut used: BTreeSet<_> = own.iter().flat_map(|&id| self.reached(id, true)).collect();
            // A library that only has global objects is never named.
            used.extend(everything.iter().filter(|_| programs.len() == 1));
            let is_needed = |other: &Crate| {
                other.dependencies.contains(&own[0])
                    || (programs.len() > 1 && other.linked.contains(&own[0]))
            };
            tops.push(
                if self.crates.iter().any(is_needed) || self.crates[own[0].0].starts.is_some() {
                    self.add_top(Some(index), used)
                } else {
                    used.remove(&own[0]);
                    let top = &mut self.crates[own[0].0];
                    (top.starts, top.dependencies) = (Some(index), used);
                    top.linked.clear();
                    own[0]
                },
            );
        }
        let named = programs
            .iter()
            .position(|(_, unit)| unit.name.eq_ignore_ascii_case(&loaded.name));
        self.root = match tops.get(named.unwrap_or(0)) {
            Some(&top) => top,
            None if everything.len() == 1 => CrateId(0),
            None => self.add_top(None, everything),
        };
    }

    fn name_crates(&mut self, kinds: &[Group], loaded: &Loaded) {
        let mut taken = Namespace::with(TAKEN);
        let mut ids: Vec<_> = (0..self.crates.len()).collect();
        ids.sort_by_key(|&id| !self.is_top(CrateId(id)));
        for id in ids {
            let unit = |index: usize| &loaded.units[index].name;
            let wishes = match (self.crates[id].starts, kinds.get(id)) {
                _ if id == self.root.0 && self.crates[id].starts.is_none() => {
                    vec![loaded.name.clone()]
                }
                (Some(program), _) => vec![unit(program).to_lowercase()],
                (None, Some(Group::Library)) => vec!["clarion library".into()],
                (None, Some(&Group::Unit(index))) => {
                    vec![unit(index).clone(), format!("{} global", unit(index))]
                }
                (None, Some(&Group::Part(index, part))) => {
                    vec![format!("{} part {}", unit(index), part + 1)]
                }
                (None, Some(Group::Common) | None) => vec![format!("{} common", loaded.name)],
            };
            let mut wishes: Vec<_> = wishes.iter().map(|wish| snake(wish)).collect();
            if let (None, Some(&Group::Unit(index))) = (self.crates[id].starts, kinds.get(id))
                && loaded.units[index].kind == UnitKind::Executable
            {
                wishes.reverse();
            }
            self.crates[id].name = taken.claim(&wishes);
        }
    }
}

/// `start` and all that `next` leads to.
fn closure<T: Copy + Ord>(start: T, next: impl Fn(T) -> Vec<T>) -> BTreeSet<T> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(node) = pending.pop() {
        if found.insert(node) {
            pending.extend(next(node));
        }
    }
    found
}

/// A module of a project stays there. Any other goes where it is used.
fn groups(layout: &Layout, uses: &[Uses], loaded: &Loaded) -> Vec<Group> {
    let mut fixed: Vec<_> = layout
        .modules
        .iter()
        .map(|module| (module.is_vendor && layout.has_library).then_some(Group::Library))
        .collect();
    for (index, unit) in loaded.units.iter().enumerate() {
        for module in &loaded.modules[unit.modules.clone()] {
            let is_class_of_program =
                module.kind == ModuleKind::Member(None) && unit.kind == UnitKind::Executable;
            if !is_class_of_program {
                fixed[layout.module_of_file(module.span.file).0].get_or_insert(Group::Unit(index));
            }
        }
    }
    let floating_from = |start: ModuleId, with_calls: bool| {
        closure(start, |module| match &uses[module.0] {
            _ if module != start && fixed[module.0].is_some() => Vec::new(),
            Uses { needs, calls } => needs
                .iter()
                .chain(calls.iter().filter(|_| with_calls))
                .copied()
                .collect(),
        })
    };
    let mut users = vec![BTreeSet::new(); fixed.len()];
    for (module, group) in fixed
        .iter()
        .enumerate()
        .filter_map(|(module, group)| Some((module, (*group)?)))
    {
        for used in floating_from(ModuleId(module), true) {
            users[used.0].insert(group);
        }
    }
    let group = |(module, users): (usize, &BTreeSet<Group>)| {
        let needed_unit = || {
            floating_from(ModuleId(module), false)
                .into_iter()
                .filter_map(|other| fixed[other.0])
                .filter(|group| *group != Group::Library)
                .min()
        };
        fixed[module].unwrap_or_else(|| match users.first() {
            Some(&first) if users.len() == 1 || first == Group::Library => first,
            Some(_) => needed_unit().unwrap_or(Group::Common),
            None => needed_unit().unwrap_or(Group::Unit(loaded.units.len().saturating_sub(1))),
        })
    };
    users.iter().enumerate().map(group).collect()
}

/// Moves the members of a large project into parts, which need only its global data and types.
fn split(
    groups: &mut [Group],
    layout: &Layout,
    uses: &[Uses],
    loaded: &Loaded,
    crate_lines: usize,
) {
    let needed: BTreeSet<ModuleId> = uses.iter().flat_map(|uses| &uses.needs).copied().collect();
    for (index, unit) in loaded.units.iter().enumerate() {
        let members = loaded.modules[unit.modules.clone()]
            .iter()
            .filter(|module| matches!(module.kind, ModuleKind::Member(Some(_))));
        let mut members: Vec<_> = members
            .map(|module| {
                (
                    layout.module_of_file(module.span.file),
                    loaded.sources.line_count(module.span.file),
                )
            })
            .filter(|(module, _)| {
                groups[module.0] == Group::Unit(index) && !needed.contains(module)
            })
            .collect();
        members.sort_by_key(|(module, _)| &layout.modules[module.0].name);
        if members.iter().map(|(_, lines)| lines).sum::<usize>() <= crate_lines.saturating_mul(2) {
            continue;
        }
        let (mut part, mut filled) = (0, 0);
        for (module, lines) in members {
            if filled > 0 && filled + lines > crate_lines {
                (part, filled) = (part + 1, 0);
            }
            filled += lines;
            groups[module.0] = Group::Part(index, part);
        }
    }
}

fn join_circles(groups: &mut [Group], uses: &[Uses]) {
    let mut needs: BTreeMap<Group, BTreeSet<Group>> = BTreeMap::new();
    for (&group, uses) in groups.iter().zip(uses) {
        needs
            .entry(group)
            .or_default()
            .extend(uses.needs.iter().map(|module| groups[module.0]));
    }
    let reached: BTreeMap<_, _> = needs
        .keys()
        .map(|&group| {
            (
                group,
                closure(group, |group| Vec::from_iter(needs[&group].iter().copied())),
            )
        })
        .collect();
    for group in groups {
        let circle = reached[group]
            .iter()
            .filter(|other| reached[other].contains(group));
        // A project gives the circle its name.
        *group = circle
            .copied()
            .min_by_key(|other| !matches!(other, Group::Unit(_)))
            .unwrap_or(*group);
    }
}
