//! The section `SOS`, whose sets are written as in `name: S2:: x:1 y:2 z:3`.

use super::Reader;
use super::lexer::Token;
use crate::format::ReadError;
use crate::format::disjunctions::kind_of_set;

impl Reader<'_> {
    /// The head of a set, or one member.
    pub(super) fn read_set_part(&mut self) -> Result<(), ReadError> {
        if !matches!(self.lexer.token, Token::Label | Token::SetKind) {
            return Err(self.lexer.expected("a set such as `s: S1:: x:1 y:2`"));
        }
        let (line, mut name) = (self.lexer.line_number(), String::new());
        if self.lexer.token == Token::Label {
            self.lexer.text().clone_into(&mut name);
            self.lexer.advance()?;
        }
        if self.lexer.token == Token::SetKind {
            let kind = kind_of_set(self.lexer.text())?.ok_or_else(|| self.lexer.expected("`S1::` or `S2::`"))?;
            self.model.disjunctions.open_set(&name, kind, line);
            return self.lexer.advance();
        }
        let (weight, known) = (self.take_number()?, self.model.column_count());
        let column = self.model.column(&name);
        if column == known {
            self.model.warn_of_unused(column, line);
        }
        self.model.disjunctions.add_member(column, Some(weight)).map_err(|error| error.at_line(line))
    }
}
