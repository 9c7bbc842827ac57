//! Rust expressions that know their precedence, so that they get parentheses only where needed.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

/// From the loosest binding to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// `if`, `match` and closures.
    Open,
    Or,
    And,
    Compare,
    BitOr,
    BitXor,
    BitAnd,
    Sum,
    Product,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug)]
pub struct Code {
    tokens: TokenStream,
    pub precedence: Precedence,
}

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

impl Code {
    pub fn new(tokens: impl ToTokens, precedence: Precedence) -> Self {
        Self {
            tokens: tokens.into_token_stream(),
            precedence,
        }
    }

    pub fn atom(tokens: impl ToTokens) -> Self {
        Self::new(tokens, Precedence::Postfix)
    }

    /// As an operand that must bind at least this tightly.
    pub fn at(self, precedence: Precedence) -> TokenStream {
        let tokens = self.tokens;
        if self.precedence < precedence {
            quote!((#tokens))
        } else {
            tokens
        }
    }

    pub fn binary(self, operator: TokenStream, right: Self, precedence: Precedence) -> Self {
        use Precedence::*;
        // Bit operations are bracketed unless they are of one kind, as readers expect.
        let least = |side: &Self, is_right: bool| match precedence {
            BitOr | BitXor | BitAnd if side.precedence != precedence => Prefix,
            Compare if matches!(side.precedence, BitOr | BitXor | BitAnd) => BitOr,
            Or if side.precedence == And => Compare,
            _ if side.precedence == precedence
                && (is_right || precedence == Compare)
                && !matches!(precedence, Or | And) =>
            {
                Postfix
            }
            _ => precedence,
        };
        let (left_least, right_least) = (least(&self, false), least(&right, true));
        let mut tokens = self.at(left_least);
        tokens.extend([operator, right.at(right_least)]);
        Self { tokens, precedence }
    }

    pub fn prefix(self, operator: TokenStream) -> Self {
        let operand = self.at(Precedence::Prefix);
        Self::new(quote!(#operator #operand), Precedence::Prefix)
    }

    pub fn borrowed(self) -> Self {
        self.prefix(quote!(&))
    }

    pub fn field(self, name: &str) -> Self {
        let (owner, name) = (self.at(Precedence::Postfix), ident(name));
        Self::atom(quote!(#owner.#name))
    }

    /// `Type::name`
    pub fn method_path(self, name: &str) -> Self {
        let (owner, name) = (self.tokens, ident(name));
        Self::atom(quote!(#owner::#name))
    }

    pub fn call(self, arguments: &[Self]) -> Self {
        let function = self.at(Precedence::Postfix);
        Self::atom(quote!(#function(#(#arguments),*)))
    }

    pub fn method(self, name: &str, arguments: &[Self]) -> Self {
        self.field(name).call(arguments)
    }

    pub fn index(self, index: impl ToTokens) -> Self {
        let array = self.at(Precedence::Postfix);
        Self::atom(quote!(#array[#index]))
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}
