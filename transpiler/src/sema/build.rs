//! Short ways to make and to question nodes of the typed tree.

use super::ids::{JumpId, VariableId};
use super::tree::*;
use super::types::{Base, Type};
use crate::source::Span;

impl Expr {
    pub fn new(kind: ExprKind, base: Base) -> Self {
        Self { kind, base }
    }

    pub fn long(value: i32) -> Self {
        Self::new(ExprKind::Integer(value, Radix::Decimal), Base::Long)
    }

    pub fn bool(value: bool) -> Self {
        Self::new(ExprKind::Bool(value), Base::Bool)
    }

    pub fn text(text: &str) -> Self {
        Self::new(
            ExprKind::Text(StringLiteral(text.chars().map(StringUnit::Char).collect())),
            Base::Text,
        )
    }

    /// Zero or blank.
    pub fn blank(base: Base) -> Self {
        match base {
            Base::Bool => Self::bool(false),
            Base::Long | Base::ULong => Self::new(ExprKind::Integer(0, Radix::Decimal), base),
            Base::Real => Self::new(ExprKind::Real(0.0), base),
            Base::Decimal => Self::long(0).converted(base),
            Base::Text | Base::Picture => Self::text(""),
            Base::Value => Self::text("").converted(base),
        }
    }

    /// A bare conversion node; `Program::convert` also simplifies.
    pub fn converted(self, base: Base) -> Self {
        if self.base == base {
            self
        } else {
            Self::new(ExprKind::Convert(Box::new(self)), base)
        }
    }

    pub fn read(place: Place, base: Base) -> Self {
        Self::new(ExprKind::Read(Box::new(place)), base)
    }

    pub fn arithmetic(op: ArithmeticOp, left: Self, right: Self) -> Self {
        let base = left.base;
        Self::new(
            ExprKind::Arithmetic(op, Box::new(left), Box::new(right)),
            base,
        )
    }

    pub fn compare(op: CompareOp, left: Self, right: Self) -> Self {
        Self::new(
            ExprKind::Compare(op, Box::new(left), Box::new(right)),
            Base::Bool,
        )
    }

    pub fn logical(op: LogicalOp, left: Self, right: Self) -> Self {
        Self::new(
            ExprKind::Logical(op, Box::new(left), Box::new(right)),
            Base::Bool,
        )
    }

    pub fn and(self, other: Self) -> Self {
        Self::logical(LogicalOp::And, self, other)
    }

    pub fn or(self, other: Self) -> Self {
        Self::logical(LogicalOp::Or, self, other)
    }

    pub fn choice(condition: Self, then: Self, otherwise: Self) -> Self {
        let base = then.base;
        Self::new(ExprKind::If(Box::new([condition, then, otherwise])), base)
    }

    /// The opposite condition.
    pub fn negated(self) -> Self {
        match self.kind {
            ExprKind::Bool(value) => Self::bool(!value),
            ExprKind::Not(inner) => *inner,
            ExprKind::Call(mut call)
                if let Callee::Runtime(Runtime::Method(test @ ("is_none" | "is_some")), _) =
                    call.callee =>
            {
                call.callee = Callee::Runtime(
                    Runtime::Method(if test == "is_none" {
                        "is_some"
                    } else {
                        "is_none"
                    }),
                    None,
                );
                call.value(Base::Bool)
            }
            ExprKind::Compare(op, left, right) => Self::compare(opposite(op), *left, *right),
            _ => Self::new(ExprKind::Not(Box::new(self)), Base::Bool),
        }
    }

    pub fn is_literal(&self) -> bool {
        use ExprKind::*;
        matches!(
            self.kind,
            Bool(_) | Integer(..) | Decimal(_) | Real(_) | Text(_) | Picture(_)
        )
    }

    /// The operand of a conversion, or the expression itself.
    pub fn unconverted(&self) -> &Self {
        match &self.kind {
            ExprKind::Convert(inner) => inner,
            _ => self,
        }
    }

    pub fn as_place(&self) -> Option<&Place> {
        match &self.kind {
            ExprKind::Read(place) => Some(place),
            _ => None,
        }
    }
}

fn opposite(op: CompareOp) -> CompareOp {
    match op {
        CompareOp::Equal => CompareOp::NotEqual,
        CompareOp::NotEqual => CompareOp::Equal,
        CompareOp::Less => CompareOp::GreaterOrEqual,
        CompareOp::LessOrEqual => CompareOp::Greater,
        CompareOp::Greater => CompareOp::LessOrEqual,
        CompareOp::GreaterOrEqual => CompareOp::Less,
    }
}

/// The same test with its sides exchanged.
pub fn mirrored(op: CompareOp) -> CompareOp {
    match op {
        CompareOp::Equal | CompareOp::NotEqual => op,
        CompareOp::Less => CompareOp::Greater,
        CompareOp::LessOrEqual => CompareOp::GreaterOrEqual,
        CompareOp::Greater => CompareOp::Less,
        CompareOp::GreaterOrEqual => CompareOp::LessOrEqual,
    }
}

impl Place {
    pub fn part(self, part: Part, ty: Type) -> Self {
        Self {
            kind: PlaceKind::Part(Box::new(self), part),
            ty,
        }
    }

    /// The target, if this is a reference variable; otherwise the place itself.
    pub fn followed(self) -> Self {
        match &self.ty {
            Type::Reference(target) => Self {
                ty: (**target).clone(),
                kind: PlaceKind::Target(Box::new(self)),
            },
            _ => self,
        }
    }

    /// The buffer, if this is a queue; otherwise the place itself.
    pub fn buffer(self) -> Self {
        match self.ty {
            Type::Queue(Some(record)) => self.part(Part::Buffer, Type::Group(record)),
            Type::Queue(None) => self.part(
                Part::Buffer,
                Type::Dynamic(super::types::DynamicKind::Group),
            ),
            _ => self,
        }
    }

    pub fn chars(self) -> Self {
        self.buffer().part(Part::Chars, Type::TEXT)
    }

    /// The same memory, read as another type.
    pub fn viewed_as(self, ty: Type) -> Self {
        Call::method_on(self, Lend::KEPT, "view", [])
            .with_type(ty.clone())
            .place(ty)
    }

    pub fn as_variable(&self) -> Option<VariableId> {
        match self.kind {
            PlaceKind::Variable(id) => Some(id),
            _ => None,
        }
    }

    /// The variable whose own memory this is.
    pub fn root(&self) -> Option<VariableId> {
        match &self.kind {
            PlaceKind::Variable(id) => Some(*id),
            PlaceKind::Part(whole, _) => whole.root(),
            PlaceKind::Target(_) | PlaceKind::Call(_) => None,
        }
    }
}

impl Call {
    pub fn runtime(function: Runtime, arguments: impl IntoIterator<Item = Argument>) -> Self {
        Self {
            callee: Callee::Runtime(function, None),
            arguments: arguments.into_iter().collect(),
        }
    }

    pub fn function(name: &'static str, arguments: impl IntoIterator<Item = Argument>) -> Self {
        Self::runtime(Runtime::Function(name), arguments)
    }

    pub fn method_on(
        receiver: Place,
        lend: Lend,
        name: &'static str,
        arguments: impl IntoIterator<Item = Argument>,
    ) -> Self {
        Self::runtime(
            Runtime::Method(name),
            std::iter::once(Argument::Place(receiver, lend)).chain(arguments),
        )
    }

    pub fn method(
        receiver: Place,
        name: &'static str,
        arguments: impl IntoIterator<Item = Argument>,
    ) -> Self {
        Self::method_on(receiver, Lend::BORROWED, name, arguments)
    }

    /// Gives a generic runtime function its type argument.
    pub fn with_type(mut self, ty: Type) -> Self {
        if let Callee::Runtime(_, argument) = &mut self.callee {
            *argument = Some(ty);
        }
        self
    }

    pub fn value(self, base: Base) -> Expr {
        Expr::new(ExprKind::Call(Box::new(self)), base)
    }

    pub fn place(self, ty: Type) -> Place {
        Place {
            kind: PlaceKind::Call(Box::new(self)),
            ty,
        }
    }
}

impl StmtKind {
    pub fn at(self, span: Span) -> Stmt {
        Stmt { kind: self, span }
    }
}

impl Stmt {
    /// `if condition { statements }`
    pub fn when(condition: Expr, statements: Vec<Stmt>, span: Span) -> Self {
        StmtKind::If(
            vec![Branch {
                condition,
                body: Block::of(statements),
                span,
            }],
            None,
        )
        .at(span)
    }

    /// The blocks directly inside.
    pub fn blocks(&self) -> Vec<&Block> {
        match &self.kind {
            StmtKind::If(branches, otherwise) => branches
                .iter()
                .map(|branch| &branch.body)
                .chain(otherwise)
                .collect(),
            StmtKind::Match {
                arms, otherwise, ..
            } => arms
                .iter()
                .map(|arm| &arm.body)
                .chain([otherwise])
                .collect(),
            StmtKind::Loop(repeat) => vec![&repeat.body],
            StmtKind::Labelled(_, block) | StmtKind::Group(block) => vec![block],
            _ => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match &mut self.kind {
            StmtKind::If(branches, otherwise) => branches
                .iter_mut()
                .map(|branch| &mut branch.body)
                .chain(otherwise)
                .collect(),
            StmtKind::Match {
                arms, otherwise, ..
            } => arms
                .iter_mut()
                .map(|arm| &mut arm.body)
                .chain([otherwise])
                .collect(),
            StmtKind::Loop(repeat) => vec![&mut repeat.body],
            StmtKind::Labelled(_, block) | StmtKind::Group(block) => vec![block],
            _ => Vec::new(),
        }
    }

    /// Whether control never reaches its end, by the rule that rustc uses.
    pub fn diverges(&self) -> bool {
        match &self.kind {
            StmtKind::Return(_) | StmtKind::Exit | StmtKind::Break(_) | StmtKind::Continue(_) => {
                true
            }
            StmtKind::If(_, None) => false,
            StmtKind::If(..) | StmtKind::Match { .. } => {
                self.blocks().into_iter().all(Block::diverges)
            }
            StmtKind::Loop(repeat) => {
                matches!(repeat.head, LoopHead::Forever) && !repeat.body.breaks(repeat.id)
            }
            StmtKind::Labelled(id, block) => block.diverges() && !block.breaks(*id),
            _ => false,
        }
    }

    /// Whether this statement, or one inside it, passes the test.
    pub fn any(&self, test: &mut impl FnMut(&StmtKind) -> bool) -> bool {
        test(&self.kind) || self.blocks().into_iter().any(|block| block.any(test))
    }
}

impl Block {
    pub fn of(statements: Vec<Stmt>) -> Self {
        Self {
            statements,
            end: None,
        }
    }

    pub fn any(&self, test: &mut impl FnMut(&StmtKind) -> bool) -> bool {
        self.statements.iter().any(|statement| statement.any(test))
    }

    pub fn is_empty(&self) -> bool {
        self.statements
            .iter()
            .all(|statement| matches!(statement.kind, StmtKind::Nothing))
    }

    pub fn breaks(&self, id: JumpId) -> bool {
        self.any(&mut |kind| matches!(kind, StmtKind::Break(target) if *target == id))
    }

    pub fn diverges(&self) -> bool {
        self.statements.iter().any(Stmt::diverges)
    }
}

impl Loop {
    pub fn new(id: JumpId, head: LoopHead, body: Block) -> Self {
        Self {
            id,
            head,
            body,
            setup: Vec::new(),
            advance: Vec::new(),
            range: None,
        }
    }
}

impl From<Loop> for StmtKind {
    fn from(repeat: Loop) -> Self {
        Self::Loop(Box::new(repeat))
    }
}
