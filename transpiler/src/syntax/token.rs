//! Tokens. Operators of several characters are put together by the parser, since `<` and `>` also
//! enclose parameters and Clarion allows spaces inside an operator.

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// Starts in column 1, where labels stand.
    pub at_margin: bool,
    /// Follows the token before it with nothing between them.
    pub attached: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword(Keyword),
    Number,
    String,
    UnclosedString,
    Picture,
    UnclosedPicture,
    /// One ASCII punctuation character.
    Mark(u8),
    /// `:=:`
    DeepAssign,
    /// A character that has no place in Clarion.
    Stray,
    /// A semicolon, or a line break that no `|` continues.
    Separator,
    EndOfInput,
}

impl Kind {
    /// A name or a reserved word.
    pub fn is_word(self) -> bool {
        matches!(self, Kind::Name | Kind::Keyword(_))
    }
}

macro_rules! keywords {
    ($($variant:ident $text:literal)*) => {
        /// The reserved words that shape a program. SELF, NULL and the like are names to the parser.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword {
            $($variant),*
        }

        impl Keyword {
            pub fn find(word: &[u8]) -> Option<Keyword> {
                let mut buffer = [0; "PROCEDURE".len()];
                let upper = buffer.get_mut(..word.len())?;
                upper.copy_from_slice(word);
                upper.make_ascii_uppercase();
                match &*upper {
                    $($text => Some(Keyword::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

keywords! {
    Accept b"ACCEPT" And b"AND" Begin b"BEGIN" Break b"BREAK" By b"BY" Case b"CASE"
    Compile b"COMPILE" Cycle b"CYCLE" Do b"DO" Else b"ELSE" Elsif b"ELSIF" End b"END"
    Execute b"EXECUTE" Exit b"EXIT" Function b"FUNCTION" Goto b"GOTO" If b"IF" Include b"INCLUDE"
    Loop b"LOOP" Member b"MEMBER" New b"NEW" Not b"NOT" Of b"OF" Omit b"OMIT" Or b"OR" Orof b"OROF"
    Procedure b"PROCEDURE" Program b"PROGRAM" Return b"RETURN" Routine b"ROUTINE"
    Section b"SECTION" Then b"THEN" Times b"TIMES" To b"TO" Until b"UNTIL" While b"WHILE" Xor b"XOR"
}
