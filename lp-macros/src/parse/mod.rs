//! From tokens to a syntax tree. After an error, parsing carries on at the next declaration.

mod attributes;
mod cursor;
mod expression;
pub mod parts;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use self::cursor::{Cursor, Parsed};
use crate::ir::diagnostics::Diagnostics;
use crate::ir::syntax::{Attributes, Clause, Declaration, Keyword, Model, Rust};

/// Which macro the tokens are the input of.
#[derive(Clone, Copy, PartialEq)]
pub enum Macro {
    Model,
    Part,
}

/// Each model or part with its own syntax errors. Those outside any go to `stray`.
pub fn models(input: TokenStream, of: Macro, stray: &mut Diagnostics) -> Vec<(Model, Diagnostics)> {
    let (noun, help) = match of {
        Macro::Model => ("model", "write `model! { Name { set …; param …; var …; … } }`"),
        Macro::Part => ("part", "write `part! { Name(set Hours, param rate) { var …; constraint …; … } }`"),
    };
    let mut cursor = Cursor::new(input, Span::call_site(), stray);
    let mut models = Vec::new();
    while models.is_empty() || !cursor.is_done() {
        let (first, attributes) = (cursor.mark(), cursor.attributes());
        let start = cursor.mark();
        if cursor.eat_word("pub") {
            cursor.eat_group(Delimiter::Parenthesis);
        } else {
            cursor.eat_group(Delimiter::None);
        }
        let (visibility, start) = (cursor.since(start), cursor.mark());
        let is_name = cursor.peek(0).is_some_and(|name| syn::parse2::<Ident>(name.clone().into()).is_ok());
        let Some(name) = (is_name && !cursor.at_declaration()).then(|| cursor.eat_name()).flatten() else {
            let _ = cursor.expected::<()>(&format!("the name of a {noun}"), help);
            break;
        };
        let arguments = (of == Macro::Part).then(|| cursor.eat_group(Delimiter::Parenthesis)).flatten();
        let Some(body) = cursor.eat_group(Delimiter::Brace) else {
            let _ = cursor.expected::<()>(&format!("the {noun}'s declarations in braces"), help);
            break;
        };
        let (tokens, from_name, (signature, declarations, gaps)) =
            (cursor.since(first), cursor.since(start), Default::default());
        let mut model = Model { attributes, visibility, name, signature, declarations, gaps, tokens, from_name };
        let mut diagnostics = Diagnostics::default();
        if let Some((_, at, _)) = model.attributes.unit {
            diagnostics.error(at, format!("a {noun} has no unit"), "put `#[unit(…)]` on a `param`, a `var` or a `let`");
        }
        attributes::check_place(&model.attributes, None, &mut diagnostics);
        arguments.iter().for_each(|group| parts::signature(&mut model, group, &mut diagnostics));
        read_declarations(&mut model, &body, &mut diagnostics);
        models.push((model, diagnostics));
    }
    models
}

fn read_declarations(model: &mut Model, body: &Group, diagnostics: &mut Diagnostics) {
    let mut cursor = Cursor::new(body.stream(), body.span_close(), diagnostics);
    while !cursor.is_done() {
        let start = cursor.mark();
        cursor.depth = 0;
        if cursor.eat(";") {
            continue;
        }
        let errors = cursor.diagnostics.error_count();
        let attributes = cursor.attributes();
        if cursor.is_done() && cursor.diagnostics.error_count() > errors {
            break;
        }
        let keyword = cursor.mark();
        let Ok(mut declaration) = cursor.heading(attributes) else {
            cursor.recover(start);
            model.gaps.push(cursor.since(start));
            continue;
        };
        if cursor.rest_of(&mut declaration).is_err() {
            declaration.broken = true;
            cursor.recover(start);
        }
        declaration.tokens = cursor.since(keyword);
        model.declarations.push(declaration);
    }
}

fn keyword(word: &str) -> Option<Keyword> {
    Keyword::ALL.iter().find(|(text, _)| *text == word).map(|(_, keyword)| *keyword)
}

/// The keyword that another word stands for in other languages, or is a slip for.
fn intended_keyword(word: &str) -> Option<&'static str> {
    match word {
        "parameter" | "const" => Some("param"),
        "variable" => Some("var"),
        "min" => Some("minimize"),
        "max" => Some("maximize"),
        "st" | "subject_to" | "con" => Some("constraint"),
        _ => lp_engine::nearest(word, Keyword::ALL.map(|(text, _)| text)),
    }
}

impl Cursor<'_> {
    /// Whether a keyword and a name come next, which no expression can start with.
    fn at_declaration(&self) -> bool {
        let is_name = |word: String| !matches!(&*word, "in" | "for" | "if" | "default");
        let first = usize::from(self.word(0).as_deref() == Some("then"));
        matches!(self.peek(first + 1), Some(TokenTree::Ident(_)))
            && self.word(first).as_deref().and_then(keyword).is_some()
            && self.word(first + 1).is_some_and(is_name)
    }

    /// Whether a `:` comes before the end of the declaration.
    fn has_colon(&self) -> bool {
        let marks = (0..).map_while(|ahead| self.peek(ahead)).filter_map(|token| match token {
            TokenTree::Punct(mark) => Some(mark.as_char()),
            _ => None,
        });
        marks.take_while(|mark| *mark != ';').any(|mark| mark == ':')
    }

    /// Whether the name of an `assert` comes next, and not its condition.
    fn at_name_of_assert(&self) -> bool {
        let has_indices = matches!(self.peek(1), Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Bracket);
        let after = 1 + usize::from(has_indices);
        let is_colon = |ahead: usize| matches!(self.peek(ahead), Some(TokenTree::Punct(it)) if it.as_char() == ':');
        let goes_on = is_colon(after) && !is_colon(after + 1) || self.word(after).is_some_and(|word| word == "if");
        self.word(0).is_some_and(|word| word != "if") && goes_on
    }

    fn recover(&mut self, start: usize) {
        while !self.is_done() && !self.eat(";") && (self.mark() == start || !self.at_declaration()) {
            self.advance();
        }
    }

    /// The keyword and the name.
    fn heading(&mut self, mut attributes: Attributes) -> Parsed<Declaration> {
        const HELP: &str =
            "one starts with `set`, `param`, `var`, `let`, `minimize`, `maximize`, `constraint`, `assert` or `part`";
        attributes.then = self.eat_word("then").then(|| self.last().into());
        let word = self.word(0).unwrap_or_default();
        let intended = intended_keyword(&word).filter(|_| self.word(1).is_some());
        let keyword = match (keyword(&word), intended.and_then(keyword)) {
            (Some(keyword), _) => keyword,
            (None, Some(keyword)) => {
                let help = format!("write `{}`", intended.unwrap_or_default());
                self.diagnostics.error(self.here(), format!("`{word}` does not start a declaration"), help);
                keyword
            }
            _ if matches!(&*word, "subject" | "s") => {
                return self.expected("a declaration", format!("write `constraint`, {}", example(Keyword::Constraint)));
            }
            (None, None) => return self.expected("a declaration", HELP),
        };
        self.advance();
        attributes::check_place(&attributes, Some(keyword), self.diagnostics);
        if matches!(keyword, Keyword::Minimize | Keyword::Maximize | Keyword::Constraint | Keyword::Part)
            && !self.has_colon()
        {
            let what = format!("{} needs a name and a `:`", keyword.noun());
            return self.fail(self.last(), what, example(keyword));
        }
        let name = match (keyword, self.word(0).as_deref()) {
            (Keyword::Assert, _) if !self.at_name_of_assert() => Some(Ident::new("assert", self.last())),
            (_, None | Some("_" | "in" | "for" | "if" | "else" | "true" | "false")) => None,
            _ => self.eat_name(),
        };
        let Some(name) = name else {
            return self.expected(&format!("a name for {}", keyword.noun()), example(keyword));
        };
        Ok(Declaration { attributes, ..Declaration::new(keyword, name.into()) })
    }

    fn rest_of(&mut self, declaration: &mut Declaration) -> Parsed<()> {
        let keyword = declaration.keyword;
        let is_unnamed = keyword == Keyword::Assert && declaration.name == *"assert";
        if !is_unnamed && !matches!(keyword, Keyword::Minimize | Keyword::Maximize) {
            self.domain(declaration)?;
        }
        match keyword {
            Keyword::Set | Keyword::Param | Keyword::Var => self.clauses(declaration)?,
            Keyword::Part => declaration.using = Some(self.use_of_part(&declaration.name)?),
            _ if is_unnamed => declaration.body = Some(self.expression()?),
            _ => {
                let separator = if keyword == Keyword::Let { "=" } else { ":" };
                if !self.eat(separator) {
                    return self
                        .expected(&format!("`{separator}` after the name `{}`", declaration.name), example(keyword));
                }
                declaration.body =
                    Some(if keyword == Keyword::Constraint { self.relation()? } else { self.expression()? });
                if keyword == Keyword::Constraint && self.eat("=>") {
                    declaration.condition = declaration.body.replace(self.relation()?);
                }
            }
        }
        if self.eat(";") {
            Ok(())
        } else if self.is_done() || self.at_declaration() || self.sees("#") {
            self.diagnostics.error(self.last(), "a `;` is missing after this", "each declaration ends with `;`");
            Ok(())
        } else if declaration.body.is_some() {
            self.unexpected("`;`")
        } else {
            self.expected("`;`", example(keyword))
        }
    }

    /// The indices after a name, and the condition on a whole constraint or `assert`.
    fn domain(&mut self, declaration: &mut Declaration) -> Parsed<()> {
        if let Some(group) = self.eat_group(Delimiter::Bracket) {
            if group.stream().into_iter().next().is_some_and(|first| first.to_string() == "if") {
                let help = format!("write `constraint {} {}: …`", declaration.name, group.stream());
                return self.fail(group.span(), "a condition with no index needs no brackets", help);
            }
            declaration.domain = Some(self.inside(&group, |inner| inner.comprehension(true))?);
        } else if let Some(group) = self.eat_group(Delimiter::Brace).or_else(|| self.eat_group(Delimiter::Parenthesis))
        {
            let help = format!("write `{}[{}]`", declaration.name, group.stream());
            return self.fail(group.span(), "indices go in square brackets", help);
        }
        if matches!(declaration.keyword, Keyword::Constraint | Keyword::Assert) && self.eat_word("if") {
            let condition = self.expression()?;
            declaration.domain.get_or_insert_default().clauses.push(Clause::Filter(condition));
        }
        Ok(())
    }

    /// The type, the set, the limits, the default and the definition of a set, parameter or variable.
    fn clauses(&mut self, declaration: &mut Declaration) -> Parsed<()> {
        let keyword = declaration.keyword;
        if self.eat(":") {
            declaration.of_type = Some(self.type_name(keyword)?);
        }
        loop {
            if keyword != Keyword::Set
                && let Some((comparison, at)) = self.eat_comparison()
            {
                declaration.limits.push((comparison, at, self.operand()?));
            } else if keyword != Keyword::Var && declaration.within.is_none() && self.eat_word("in") {
                declaration.within = Some(self.operand()?);
            } else if keyword != Keyword::Var && declaration.default.is_none() && self.eat_word("default") {
                declaration.default = Some(self.operand()?);
            } else if keyword != Keyword::Var && declaration.body.is_none() && self.eat("=") {
                declaration.body = Some(self.expression()?);
            } else if !self.eat(",") {
                return Ok(());
            }
        }
    }

    fn type_name(&mut self, keyword: Keyword) -> Parsed<Rust> {
        let start = self.mark();
        if keyword == Keyword::Set {
            let at_end = |cursor: &Self| {
                let at_default = cursor.mark() > start && cursor.word(0).as_deref() == Some("default");
                let is_in_path = cursor.since(start).to_string().ends_with("::");
                cursor.sees(";")
                    || cursor.at_next_argument()
                    || cursor.sees("=")
                    || cursor.word(0).as_deref() == Some("in")
                    || at_default && !is_in_path
            };
            while !self.is_done() && !at_end(self) && !self.at_declaration() {
                self.advance();
                self.descend()?;
            }
            self.depth = 0;
        } else {
            self.eat_name();
        }
        let rust = Rust::new(self.since(start), self.extent_since(start));
        match syn::parse2::<syn::Type>(rust.tokens.clone()) {
            _ if rust.tokens.is_empty() => self.expected("a type", example(keyword)),
            Ok(_) => Ok(rust),
            Err(_) => self.fail(rust.at, format!("`{rust}` is not a type"), example(keyword)),
        }
    }
}

fn example(keyword: Keyword) -> &'static str {
    match keyword {
        Keyword::Set => "as in `set Foods;`, `set Stores: u32;`, `set Ports in Nodes;` or `set Periods = 1..=6;`",
        Keyword::Param => "as in `param rate = 0.05;` or `param content[Foods, Nutrients] >= 0, default 0;`",
        Keyword::Var => "as in `var level;`, `var open[Sites]: binary;` or `var make[Periods] >= 0, <= 180;`",
        Keyword::Let => "as in `let sent[i in Plants] = sum(ship[i, j] for j in Markets);`",
        Keyword::Minimize => "as in `minimize total: 3 * x + y;`",
        Keyword::Maximize => "as in `maximize profit: 3 * x + y;`",
        Keyword::Constraint => "as in `constraint limit[t in Periods]: make[t] <= 180;`",
        Keyword::Assert => "as in `assert rate > 0;` or `assert fits[i in Items]: size[i] <= room;`",
        Keyword::Part => "as in `part battery: Storage(Hours, 0.8);` or `part plant[Fuels]: parts::Generator(Hours);`",
    }
}
