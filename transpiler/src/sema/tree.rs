//! The typed tree: names are resolved and every conversion is explicit.

use compact_str::CompactString;

use super::ids::{BodyId, ConstantId, JumpId, ProcedureId, RecordId, VariableId};
use super::types::{Base, Type};
use crate::source::Span;
pub use crate::syntax::ast::{
    ArithmeticOp, CompareOp, LogicalOp, Radix, StringLiteral, StringUnit,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub base: Base,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Bool(bool),
    /// For a ULONG, its 32 bits.
    Integer(i32, Radix),
    /// Digits with an optional sign and point.
    Decimal(CompactString),
    Real(f64),
    Text(StringLiteral),
    Picture(CompactString),
    Constant(ConstantId),
    Read(Box<Place>),
    /// To this expression's base type.
    Convert(Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Both sides have this expression's base type, except the LONG exponent of a decimal power.
    /// A LONG division truncates.
    Arithmetic(ArithmeticOp, Box<Expr>, Box<Expr>),
    Bitwise(BitwiseOp, Box<Expr>, Box<Expr>),
    /// Both sides have one base type, unless the left one is a `Value`.
    Compare(CompareOp, Box<Expr>, Box<Expr>),
    Logical(LogicalOp, Box<Expr>, Box<Expr>),
    Concat(Vec<Expr>),
    Call(Box<Call>),
    /// Condition, then, else.
    If(Box<[Expr; 3]>),
    /// The choice at a 1-based position, or the last one.
    Choose(Box<Expr>, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitwiseOp {
    And,
    Or,
    Xor,
}

/// Something with an address in Clarion.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub kind: PlaceKind,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PlaceKind {
    Variable(VariableId),
    /// Memory inside another place.
    Part(Box<Place>, Part),
    /// What a reference variable refers to.
    Target(Box<Place>),
    /// What a call returns: memory in the arena.
    Call(Box<Call>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// A field, by the record that declares it.
    Field(RecordId, usize),
    /// That field in every element of an array. A subscript turns it into `Field`.
    FieldOfEach(RecordId, usize),
    Element(Vec<Expr>),
    Slice(Box<Expr>, Option<Box<Expr>>),
    /// The inherited part of a group or an object.
    Parent,
    /// What was given for a parameter that may be omitted.
    Passed,
    /// The buffer of a queue.
    Buffer,
    /// The bytes, as a string.
    Chars,
    /// A queue, without its record type.
    AnyQueue,
    /// A file without its record type, a view as a file, or the file of a key.
    AnyFile,
    /// An array, without its sizes.
    AnyArray,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Callee {
    Procedure(ProcedureId),
    Method {
        receiver: Place,
        method: ProcedureId,
        dispatch: Dispatch,
    },
    /// Through a procedure parameter or reference.
    Indirect(Place),
    Runtime(Runtime, Option<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dispatch {
    /// By the object's class, where the method is virtual.
    Virtual,
    /// That very method, as through PARENT.
    Direct,
}

/// A function of `clarion-rt`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runtime {
    /// A path from the prelude.
    Function(&'static str),
    /// A method of the first argument.
    Method(&'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    /// A value of exactly its base type.
    Value(Expr),
    /// A value in whatever form is cheapest, for a parameter that takes them all.
    Operand(Expr),
    Place(Place, Lend),
    Absent,
    /// Given for a parameter that may be omitted.
    Present(Box<Argument>),
    /// Present only if the condition holds: an omitted parameter or a null reference stays absent.
    PresentIf(Expr, Box<Argument>),
    Procedure(ProcedureId),
    /// A procedure wrapped to take the runtime's dynamic arguments.
    Adapted(ProcedureId, Adapter),
    /// A runtime value that Clarion has no type for.
    Made(Call),
    List(Vec<Argument>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Adapter {
    /// Takes an array of texts, if it has parameters, and gives nothing.
    Thread,
    /// Compares two rows of a queue.
    Comparison,
    /// As a function pointer of its own type.
    Pointer,
    /// Takes a list of values, for EVALUATE. A method has the address of its object first.
    Bound,
}

/// How a place is handed to a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lend {
    /// The callee may keep its address, which may be null.
    pub kept: bool,
    /// The parameter is generic, so Rust will not coerce the reference.
    pub exact: bool,
}

impl Lend {
    pub const BORROWED: Self = Self {
        kept: false,
        exact: false,
    };
    pub const KEPT: Self = Self {
        kept: true,
        exact: false,
    };

    pub fn exact(self) -> Self {
        Self {
            exact: true,
            ..self
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub statements: Vec<Stmt>,
    /// The line that closes it, whose comments it keeps.
    pub end: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    /// Keeps the comments of a line that needs no code.
    Nothing,
    /// Gives a variable of the translator's its value.
    Let(VariableId, Expr),
    /// Declares a local where it is first needed, with the value of its first assignment if that is here.
    Declare(VariableId, Option<Expr>),
    Assign(Place, Expr),
    Call(Call),
    /// A value that is computed and not used.
    Discard(Expr),
    If(Vec<Branch>, Option<Block>),
    /// Arms that do not overlap.
    Match {
        subject: Expr,
        arms: Vec<Arm>,
        otherwise: Block,
    },
    Loop(Box<Loop>),
    /// Statements that are indented for the reader.
    Group(Block),
    /// A block that `Break` leaves.
    Labelled(JumpId, Block),
    Break(JumpId),
    Continue(JumpId),
    /// Gone after analysis.
    Label(JumpId),
    /// Gone after analysis.
    Goto(JumpId),
    Do(BodyId),
    Exit,
    Return(Option<Argument>),
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub condition: Expr,
    pub body: Block,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Arm {
    /// Constants, each with the upper end of its range.
    pub patterns: Vec<(Expr, Option<Expr>)>,
    pub body: Block,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub id: JumpId,
    pub head: LoopHead,
    pub body: Block,
    /// Runs before the loop. Analysis moves it out.
    pub setup: Vec<Stmt>,
    /// Runs after each pass, CYCLE included.
    pub advance: Vec<Stmt>,
    /// The same loop as a range, for analysis to prefer where the counter allows.
    pub range: Option<Range>,
}

#[derive(Clone, Debug)]
pub enum LoopHead {
    Forever,
    While(Expr),
    Times(Expr),
    For(Range),
    /// Once for each event.
    Accept,
}

#[derive(Clone, Debug)]
pub struct Range {
    pub counter: VariableId,
    pub from: Expr,
    pub to: Expr,
    pub step: i32,
}
