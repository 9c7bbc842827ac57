//! The Rust name of everything. A name gets a suffix only where two labels collide.

use rustc_hash::{FxHashMap, FxHashSet};

use super::casing::{pascal, screaming, snake};
use super::frames::{FrameKind, Frames};
use super::layout::{Item, Layout};
use crate::sema::ids::*;
use crate::sema::program::{Origin, Program, RecordKind, Role};

/// Types of the runtime's prelude and of Rust's, which generated code names.
const RESERVED_TYPES: &[&str] = &[
    "AStr",
    "Any",
    "Array",
    "ArrayView",
    "AsValue",
    "BFloat4",
    "BFloat8",
    "BStr",
    "Blob",
    "DynFile",
    "File",
    "Key",
    "Memo",
    "Properties",
    "View",
    "Window",
    "Box",
    "Byte",
    "CStr",
    "Class",
    "Clone",
    "ControlFlow",
    "Copy",
    "Data",
    "Date",
    "Dec",
    "Default",
    "DynCStr",
    "DynPStr",
    "DynQueue",
    "DynStr",
    "Err",
    "ExitCode",
    "Fixed",
    "From",
    "Global",
    "Group",
    "Interface",
    "Into",
    "Linked",
    "Local",
    "LocalArray",
    "Long",
    "None",
    "Number",
    "Object",
    "Ok",
    "Operand",
    "Option",
    "Order",
    "Over",
    "GlobalOver",
    "PDec",
    "PStr",
    "Passed",
    "Picture",
    "PictureOf",
    "Pictured",
    "Place",
    "ProcRef",
    "Program",
    "Queue",
    "Quotient",
    "Real",
    "Ref",
    "Result",
    "SReal",
    "Scalar",
    "Scope",
    "Short",
    "Sized",
    "Some",
    "Str",
    "String",
    "Text",
    "Threaded",
    "Time",
    "ULong",
    "UShort",
    "Value",
    "Var",
    "VarRef",
    "Vec",
];

/// Methods that every object, or a reference to one, has already; they would hide the class's own.
const RESERVED_METHODS: &[&str] = &[
    "address",
    "as_chars",
    "as_option",
    "as_ref",
    "as_var",
    "borrow",
    "clear",
    "clear_high",
    "clear_low",
    "clone",
    "default",
    "deref",
    "dispose",
    "drop",
    "into",
    "is_null",
    "kept",
    "new",
    "or_null",
    "over",
    "passed",
    "passed_chars",
    "point_at",
    "point_at_text",
    "point_to",
    "set_null",
    "size",
    "try_into",
    "view",
];

/// The name under which a procedure knows its frame.
pub const FRAME: &str = "data";
/// The field of a frame that holds SELF.
pub const THIS: &str = "this";
/// The last field of a file.
const RECORD: &str = "record";
/// The first field of a derived group or class.
pub const BASE: &str = "base";

#[derive(Clone, Debug, Default)]
pub struct Namespace(FxHashSet<String>);

impl Namespace {
    pub fn with(reserved: &[&str]) -> Self {
        Self(reserved.iter().map(|&name| name.to_owned()).collect())
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// Takes the name if it is free.
    pub fn reserve(&mut self, name: &str) -> bool {
        !self.0.contains(name) && self.0.insert(name.to_owned())
    }

    /// The first free one of the wishes, or else the first with a number.
    pub fn claim(&mut self, wishes: &[String]) -> String {
        let stem = wishes[0].trim_end_matches('_');
        let is_pascal = stem.starts_with(char::is_uppercase) && stem.contains(char::is_lowercase);
        let numbered = (2..).map(|number| {
            if is_pascal {
                format!("{stem}{number}")
            } else {
                format!("{stem}_{number}")
            }
        });
        wishes
            .iter()
            .cloned()
            .chain(numbered)
            .find(|name| self.reserve(name))
            .expect("the numbers do not end")
    }
}

#[derive(Debug, Default)]
pub struct Names {
    items: FxHashMap<Item, String>,
    /// By module: its own items.
    pub modules: Vec<Namespace>,
    /// Every free function of the program, which may hide one of the runtime.
    pub functions: Namespace,
    /// The names that functions of several modules have.
    pub repeated_functions: Namespace,
    /// The statics that are declared outside any procedure.
    statics: Namespace,
    fields: FxHashMap<RecordId, Vec<String>>,
    methods: FxHashMap<ProcedureId, String>,
    routines: FxHashMap<BodyId, String>,
    variables: FxHashMap<VariableId, String>,
    /// The variables in sight in each body.
    pub locals: FxHashMap<BodyId, Namespace>,
}

impl Names {
    pub fn of(program: &Program, layout: &Layout, frames: &Frames) -> Self {
        let mut names = Self {
            modules: vec![Namespace::with(RESERVED_TYPES); layout.modules.len()],
            ..Self::default()
        };
        let items = layout.modules.iter().flat_map(|module| &module.items);
        // What a module declares for all has the first choice.
        let (local, shared): (Vec<Item>, Vec<Item>) = items.partition(|&&item| {
            origin(program, item).is_some_and(|origin| origin.within.is_some())
        });
        for item in shared {
            names.name_item(program, layout, item);
            if matches!(item, Item::Static(_)) {
                names.statics.reserve(&names.items[&item]);
            }
        }
        for item in local {
            names.name_item(program, layout, item);
        }
        let mut members = FxHashMap::default();
        for record in program.records.ids() {
            names.name_members(program, record, &mut members);
        }
        names.name_interface_methods(program);
        let mut owned: FxHashMap<BodyId, Vec<VariableId>> = FxHashMap::default();
        for (id, variable) in program.variables.iter() {
            variable
                .home
                .body()
                .into_iter()
                .for_each(|body| owned.entry(body).or_default().push(id));
        }
        for procedure in program.procedures.ids() {
            names.name_locals(program, layout, frames, procedure, &owned);
        }
        names
    }

    pub fn item(&self, item: Item) -> &str {
        &self.items[&item]
    }

    pub fn field(&self, record: RecordId, index: usize) -> &str {
        &self.fields[&record][index]
    }

    pub fn method(&self, method: ProcedureId) -> &str {
        &self.methods[&method]
    }

    pub fn routine(&self, routine: BodyId) -> &str {
        &self.routines[&routine]
    }

    pub fn variable(&self, variable: VariableId) -> &str {
        &self.variables[&variable]
    }

    fn claim_item(&mut self, layout: &Layout, item: Item, wishes: &[String]) {
        let name = self.modules[layout.module_of(item).0].claim(wishes);
        if matches!(item, Item::Procedure(_) | Item::Routine(_)) && !self.functions.reserve(&name) {
            self.repeated_functions.reserve(&name);
        }
        self.items.insert(item, name);
    }

    fn name_item(&mut self, program: &Program, layout: &Layout, item: Item) {
        let (label, case): (String, fn(&str) -> String) = match item {
            Item::Constant(id) => (program.constants[id].label.to_string(), screaming),
            Item::Static(id) => (program.variables[id].label.to_string(), screaming),
            Item::Interface(id) => (program.interfaces[id].label.to_string(), pascal),
            Item::Picture(id) => (format!("Picture {}", program.pictures[id].text), pascal),
            Item::Record(id) => (record_label(program, id), pascal),
            Item::Procedure(id) => (program.procedures[id].label.to_string(), snake),
            Item::Methods(_) | Item::Frame(_) | Item::Routine(_) => return,
        };
        // A control leaves its name to the variable that it shows, which its module may import.
        let label = if label.starts_with('?') && self.statics.contains(&case(&label)) {
            format!("{label} Control")
        } else {
            label
        };
        let mut wishes = vec![case(&label)];
        wishes.extend(
            origin(program, item)
                .and_then(|origin| origin.within)
                .map(|owner| case(&format!("{} {label}", program.procedures[owner].label))),
        );
        match item {
            Item::Constant(_) if label.starts_with('?') => {
                wishes.push(screaming(&format!("{label} Control")))
            }
            Item::Procedure(id) => wishes.push(overload_name(program, id)),
            Item::Record(_) | Item::Interface(_) => wishes.push(pascal(&format!("{label} Type"))),
            _ => {}
        }
        self.claim_item(layout, item, &wishes);
    }

    /// A member keeps the name of the inherited one that it hides, and avoids all others.
    fn name_members(
        &mut self,
        program: &Program,
        id: RecordId,
        known: &mut FxHashMap<RecordId, (Namespace, Namespace)>,
    ) {
        let record = &program.records[id];
        let fresh = || (Namespace::with(&[BASE]), Namespace::with(RESERVED_METHODS));
        let (mut fields, mut methods) = record
            .parent
            .map_or_else(fresh, |parent| known[&parent].clone());
        let mut names = Vec::new();
        let is_file = record.kind == RecordKind::File && fields.reserve(RECORD);
        for field in &record.fields {
            let name = if is_file && field.part.is_none() {
                RECORD.into()
            } else {
                fields.claim(&[snake(field.label.as_deref().unwrap_or("part"))])
            };
            // An overlay is reached through a method of its name.
            let is_free = field.over.is_none() || methods.reserve(&name);
            names.push(if is_free {
                name
            } else {
                fields.claim(&[methods.claim(&[format!("{name}_over")])])
            });
        }
        self.fields.insert(id, names);
        let mut own = Namespace::default();
        let (overriding, others): (Vec<_>, Vec<_>) = record
            .methods
            .iter()
            .copied()
            .partition(|&method| program.procedures[method].overrides.is_some());
        for method in overriding.into_iter().chain(others) {
            let procedure = &program.procedures[method];
            // An overload that is not virtual may hide an inherited namesake, which calls then reach through `base`.
            let inherited = program
                .lineage(id)
                .skip(1)
                .flat_map(|ancestor| &program.records[ancestor].methods)
                .copied();
            let namesake = || {
                inherited
                    .filter(|&other| {
                        !procedure.is_virtual
                            && program.procedures[other]
                                .label
                                .eq_ignore_ascii_case(&procedure.label)
                    })
                    .min_by_key(|other| self.methods[other].len())
            };
            let kept = program
                .hidden_method(id, method)
                .or_else(namesake)
                .map(|other| self.methods[&other].clone());
            let name = kept
                .filter(|name| !own.contains(name))
                .unwrap_or_else(|| claim_method(program, method, &mut methods));
            own.reserve(&name);
            methods.reserve(&direct_name(&name));
            self.methods.insert(method, name);
        }
        known.insert(id, (fields, methods));
    }

    fn name_interface_methods(&mut self, program: &Program) {
        let mut known: FxHashMap<InterfaceId, Namespace> = FxHashMap::default();
        for (id, interface) in program.interfaces.iter() {
            let mut methods = interface.parent.map_or_else(
                || Namespace::with(RESERVED_METHODS),
                |parent| known[&parent].clone(),
            );
            self.methods.extend(
                interface
                    .methods
                    .iter()
                    .map(|&method| (method, claim_method(program, method, &mut methods))),
            );
            known.insert(id, methods);
        }
        for (id, procedure) in program.procedures.iter() {
            if let Role::Implementation(_, method) = procedure.role {
                self.methods.insert(id, self.methods[&method].clone());
            }
        }
    }

    fn name_locals(
        &mut self,
        program: &Program,
        layout: &Layout,
        frames: &Frames,
        id: ProcedureId,
        owned: &FxHashMap<BodyId, Vec<VariableId>>,
    ) {
        let procedure = &program.procedures[id];
        let Some(definition) = &procedure.definition else {
            return;
        };
        let label = match procedure.role {
            Role::Method(class) | Role::Implementation(class, _) => {
                format!("{} {}", program.records[class].label, procedure.label)
            }
            _ => procedure.label.to_string(),
        };
        let mut outer = Namespace::default();
        if frames[id].kind != FrameKind::None {
            self.claim_item(layout, Item::Frame(id), &[pascal(&format!("{label} Data"))]);
            outer = Namespace::with(&[FRAME, THIS]);
        }
        for depth in 1..=enclosing(program, id).count() {
            outer.reserve(&scope_name(depth));
        }
        let mut routines = Namespace::with(&["clone", "deref", "drop", "into", "new"]);
        for body in std::iter::once(definition.body).chain(definition.routines.iter().copied()) {
            let mut locals = outer.clone();
            for &variable in owned.get(&body).into_iter().flatten() {
                let name = if Some(variable) == definition.this {
                    THIS.into()
                } else {
                    locals.claim(&[snake(&program.variables[variable].label)])
                };
                self.variables.insert(variable, name);
            }
            match &program.bodies[body].routine {
                None => outer = locals.clone(),
                Some(routine) if frames[id].kind == FrameKind::None => {
                    self.claim_item(
                        layout,
                        Item::Routine(body),
                        &[
                            snake(&routine.text),
                            snake(&format!("{label} {}", routine.text)),
                        ],
                    );
                }
                Some(routine) => drop(
                    self.routines
                        .insert(body, routines.claim(&[snake(&routine.text)])),
                ),
            }
            self.locals.insert(body, locals);
        }
    }
}

/// The procedures whose data this one sees, the nearest first.
pub fn enclosing(program: &Program, procedure: ProcedureId) -> impl Iterator<Item = ProcedureId> {
    let around = |procedure: &ProcedureId| {
        program.procedures[*procedure]
            .definition
            .as_ref()?
            .enclosing
    };
    std::iter::successors(around(&procedure), around)
}

/// What `#[methods]` calls the body of a virtual method.
pub fn direct_name(method: &str) -> String {
    format!("{}_impl", method.trim_end_matches('_'))
}

/// A name for an item of `module` where its own is taken.
pub fn alias(item: Item, module: &str, name: &str, attempt: usize) -> String {
    let words = if attempt == 1 {
        format!("{module} {name}")
    } else {
        format!("{module} {name} {attempt}")
    };
    match item {
        Item::Constant(_) | Item::Static(_) => screaming(&words),
        Item::Procedure(_) | Item::Routine(_) => snake(&words),
        _ => pascal(&words),
    }
}

/// The name under which a procedure knows the frame of one around it.
pub fn scope_name(depth: usize) -> String {
    if depth == 1 {
        "outer".into()
    } else {
        format!("outer_{depth}")
    }
}

fn origin(program: &Program, item: Item) -> Option<Origin> {
    match item {
        Item::Constant(id) => Some(program.constants[id].origin),
        Item::Static(id) => Some(program.variables[id].origin),
        Item::Record(id) => Some(program.records[id].origin),
        Item::Interface(id) => Some(program.interfaces[id].origin),
        Item::Procedure(id) => Some(program.procedures[id].origin)
            .filter(|_| program.procedures[id].role != Role::Main),
        Item::Picture(_) | Item::Methods(_) | Item::Frame(_) | Item::Routine(_) => None,
    }
}

fn record_label(program: &Program, id: RecordId) -> String {
    let record = &program.records[id];
    match record.container {
        Some(container) => format!("{} {}", program.records[container].label, record.label),
        None if record.kind == RecordKind::File => format!("{} File", record.label),
        None if record.kind == RecordKind::Queue => format!("{} Record", record.label),
        None => record.label.to_string(),
    }
}

/// An overload is told from the first of its name by the types of its parameters.
fn overload_name(program: &Program, id: ProcedureId) -> String {
    let procedure = &program.procedures[id];
    let types = procedure
        .signature
        .parameters
        .iter()
        .take(3)
        .map(|parameter| {
            program
                .describe(&parameter.ty)
                .replace('?', "any")
                .replace('[', " array")
        });
    snake(
        &std::iter::once(procedure.label.to_string())
            .chain(types)
            .collect::<Vec<_>>()
            .join(" "),
    )
}

fn claim_method(program: &Program, method: ProcedureId, taken: &mut Namespace) -> String {
    let name = snake(&program.procedures[method].label);
    let name = if RESERVED_METHODS.contains(&name.as_str()) {
        name + "_"
    } else {
        name
    };
    taken.claim(&[name, overload_name(program, method)])
}
