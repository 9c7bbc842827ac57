//! Which Rust module holds each item, and in what order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::casing::snake;
use crate::analysis::Analysis;
use crate::project::{BUILTINS, Loaded};
use crate::sema::ids::*;
use crate::sema::program::{Declaration, Home, Origin, Procedure, Program, RecordKind, Role};
use crate::source::{FileId, Sources, Span};

/// The modules that no source file stands behind.
pub const STANDARD: &str = "standard";
pub const EXTERNALS: &str = "externals";
pub const SOURCE_LINES: &str = "source_lines";
pub const LINKS: &str = "links";

/// Names that would clash with a crate, a file of the crate's root, or a device on Windows.
const TAKEN: &[&str] = &[
    STANDARD,
    EXTERNALS,
    SOURCE_LINES,
    LINKS,
    "main",
    "lib",
    "bin",
    "std",
    "core",
    "rt",
    "clarion_rt",
    "con",
    "prn",
    "aux",
    "nul",
];

/// Whether the file describes Clarion itself, so that only what is used of it is written.
pub fn is_standard(sources: &Sources, file: FileId) -> bool {
    sources.is_builtin(file) || sources.name(file).eq_ignore_ascii_case(BUILTINS)
}

/// Something that stands at the top level of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Constant(ConstantId),
    Static(VariableId),
    Record(RecordId),
    Interface(InterfaceId),
    Picture(PictureId),
    /// The methods of a class, and its implementations of interfaces.
    Methods(RecordId),
    Procedure(ProcedureId),
    /// The data that a procedure shares with its routines.
    Frame(ProcedureId),
    /// A routine that shares none.
    Routine(BodyId),
}

impl From<Declaration> for Item {
    fn from(declaration: Declaration) -> Self {
        match declaration {
            Declaration::Constant(id) => Self::Constant(id),
            Declaration::Variable(id) => Self::Static(id),
            Declaration::Record(id) => Self::Record(id),
            Declaration::Interface(id) => Self::Interface(id),
            Declaration::Picture(id) => Self::Picture(id),
            Declaration::Procedure(id) => Self::Procedure(id),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModuleId(pub usize);

#[derive(Debug)]
pub struct Module {
    pub name: String,
    pub files: Vec<FileId>,
    /// It comes from the class library.
    pub is_vendor: bool,
    /// Frames and routines are not listed: they follow their procedure.
    pub items: Vec<Item>,
}

#[derive(Debug)]
pub struct Layout {
    pub modules: Vec<Module>,
    by_file: FxHashMap<FileId, ModuleId>,
    by_item: FxHashMap<Item, ModuleId>,
    /// Of each project, and then of the class library.
    externals: Vec<ModuleId>,
    /// The class library has code, and so a crate of its own.
    pub has_library: bool,
}

impl Layout {
    pub const STANDARD: ModuleId = ModuleId(0);

    pub fn of(program: &Program, analysis: &Analysis, loaded: &Loaded) -> Self {
        let definitions = program
            .procedures
            .iter()
            .filter_map(|(_, procedure)| procedure.definition.as_ref());
        let mut layout = Self {
            modules: Vec::new(),
            by_file: FxHashMap::default(),
            by_item: FxHashMap::default(),
            externals: Vec::new(),
            has_library: definitions
                .map(|definition| definition.span.file)
                .any(|file| loaded.vendor.contains(&file)),
        };
        layout.add_module(STANDARD, true);
        for index in 0..loaded.units.len() + usize::from(layout.has_library) {
            let id = layout.add_module(EXTERNALS, index == loaded.units.len());
            layout.externals.push(id);
        }
        let units: FxHashSet<FileId> = loaded
            .modules
            .iter()
            .map(|module| module.span.file)
            .collect();
        // A class's .inc and .clw have one name, and become one module.
        let mut by_name: FxHashMap<String, ModuleId> = FxHashMap::default();
        for file in loaded.sources.files() {
            let stem = loaded
                .sources
                .path(file)
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy();
            let name = Some(snake(&stem))
                .filter(|name| !TAKEN.contains(&name.as_str()))
                .unwrap_or_else(|| snake(&format!("{stem} clw")));
            let is_vendor = loaded.vendor.contains(&file);
            let joins = |known: &ModuleId| {
                let module = &layout.modules[known.0];
                module.is_vendor == is_vendor
                    && !(units.contains(&file)
                        && module.files.iter().any(|other| units.contains(other)))
            };
            let id = match by_name.get(&name.replace('_', "")).copied().filter(joins) {
                _ if is_standard(&loaded.sources, file) => Self::STANDARD,
                Some(known) => known,
                None => *by_name
                    .entry(name.replace('_', ""))
                    .insert_entry(layout.add_module(&name, is_vendor))
                    .get(),
            };
            layout.modules[id.0].files.push(file);
            layout.by_file.insert(file, id);
        }
        let mut placed = layout.items(program, analysis);
        let unreached: FxHashSet<Item> = program
            .unreached
            .iter()
            .map(|&declaration| declaration.into())
            .collect();
        placed.retain(|&(item, ..)| {
            !unreached.contains(&if let Item::Methods(class) = item {
                Item::Record(class)
            } else {
                item
            })
        });
        placed.sort_by_key(|(_, _, position)| (units.contains(&position.0.file), *position));
        for (item, module, _) in placed {
            layout.modules[module.0].items.push(item);
            layout.by_item.insert(item, module);
        }
        for (id, procedure) in program.procedures.iter() {
            let Some(definition) = &procedure.definition else {
                continue;
            };
            let owner = match procedure.role {
                Role::Method(class) | Role::Implementation(class, _) => Item::Methods(class),
                _ => Item::Procedure(id),
            };
            let module = layout.by_item[&owner];
            layout.by_item.insert(Item::Frame(id), module);
            layout.by_item.extend(
                definition
                    .routines
                    .iter()
                    .map(|&routine| (Item::Routine(routine), module)),
            );
        }
        layout
    }

    fn add_module(&mut self, name: &str, is_vendor: bool) -> ModuleId {
        self.modules.push(Module {
            name: name.into(),
            files: Vec::new(),
            is_vendor,
            items: Vec::new(),
        });
        ModuleId(self.modules.len() - 1)
    }

    pub fn module_of_methods(&self, class: RecordId) -> Option<ModuleId> {
        self.by_item.get(&Item::Methods(class)).copied()
    }

    pub fn module_of_file(&self, file: FileId) -> ModuleId {
        self.by_file[&file]
    }

    fn externals_of(&self, procedure: &Procedure) -> ModuleId {
        let is_vendor =
            self.has_library && self.modules[self.by_file[&procedure.origin.span.file].0].is_vendor;
        self.externals[if is_vendor {
            self.externals.len() - 1
        } else {
            procedure.unit.index()
        }]
    }

    pub fn module_of(&self, item: Item) -> ModuleId {
        self.by_item[&item]
    }

    /// Every item with its module and its position: what a procedure declares stands just before it.
    fn items(
        &self,
        program: &Program,
        analysis: &Analysis,
    ) -> Vec<(Item, ModuleId, (Span, bool, Span))> {
        let at = |item, span: Span| (item, self.by_file[&span.file], (span, true, span));
        let methods_span = |class: RecordId| {
            let record = &program.records[class];
            let definitions = record
                .methods
                .iter()
                .chain(&record.implementations)
                .filter_map(|&method| program.procedures[method].definition.as_ref());
            definitions.map(|definition| definition.span).min()
        };
        let declared = |item, origin: Origin| {
            let anchor = origin
                .within
                .and_then(|id| match program.procedures[id].role {
                    Role::Method(class) | Role::Implementation(class, _) => methods_span(class),
                    _ => Some(program.procedures[id].definition.as_ref()?.span),
                });
            anchor.map_or(at(item, origin.span), |anchor| {
                (
                    item,
                    self.by_file[&anchor.file],
                    (anchor, false, origin.span),
                )
            })
        };
        let mut items = Vec::new();
        items.extend(
            program
                .constants
                .iter()
                .map(|(id, constant)| declared(Item::Constant(id), constant.origin)),
        );
        items.extend(
            program
                .pictures
                .iter()
                .map(|(id, picture)| at(Item::Picture(id), picture.span)),
        );
        items.extend(
            program
                .interfaces
                .iter()
                .map(|(id, interface)| declared(Item::Interface(id), interface.origin)),
        );
        for (id, record) in program.records.iter() {
            items.push(declared(Item::Record(id), record.origin));
            if record.kind == RecordKind::Class {
                items.push(
                    methods_span(id).map_or(declared(Item::Methods(id), record.origin), |span| {
                        at(Item::Methods(id), span)
                    }),
                );
            }
        }
        let statics = program
            .variables
            .iter()
            .filter(|(_, variable)| matches!(variable.home, Home::Static | Home::Threaded));
        items.extend(statics.map(|(id, variable)| declared(Item::Static(id), variable.origin)));
        for (id, procedure) in program
            .procedures
            .iter()
            .filter(|(_, procedure)| matches!(procedure.role, Role::Main | Role::Free))
        {
            match &procedure.definition {
                Some(definition) => items.push(at(Item::Procedure(id), definition.span)),
                None if analysis.usage.procedures[id].is_called => {
                    items.push((
                        Item::Procedure(id),
                        self.externals_of(procedure),
                        (procedure.origin.span, true, procedure.origin.span),
                    ));
                }
                None => {}
            }
        }
        items
    }
}
