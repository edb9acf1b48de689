//! The names in a statement that has an error, told from its tokens alone, so that an editor can still follow them.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::ir::model::Model;
use crate::ir::syntax::Keyword;

const WORDS: [&str; 9] = ["in", "for", "if", "else", "default", "inf", "true", "false", "_"];

fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(own)) if own.as_char() == mark)
}

pub fn gather(statement: TokenStream, model: &mut Model) {
    let mut tokens: Vec<TokenTree> = statement.into_iter().collect();
    let keyword =
        tokens.first().and_then(|first| Keyword::ALL.into_iter().find(|(word, _)| first.to_string() == *word));
    if let Some((_, Keyword::Set | Keyword::Param | Keyword::Var)) = keyword
        && let Some(colon) = tokens.iter().take(4).position(|token| is_mark(Some(token), ':'))
    {
        // This is a type.
        tokens.drain(colon..tokens.len().min(colon + 2));
    }
    let heading = keyword.map_or(0, |(_, keyword)| if keyword == Keyword::Assert { 1 } else { 2 });
    scan(tokens.get(heading..).unwrap_or_default(), false, model);
}

/// `binds` says that the tokens are a tuple before `in`.
fn scan(tokens: &[TokenTree], binds: bool, model: &mut Model) {
    for (at, token) in tokens.iter().enumerate() {
        let (before, after) = (at.checked_sub(1).map(|before| &tokens[before]), tokens.get(at + 1));
        let binds = binds || matches!(after, Some(TokenTree::Ident(word)) if word == "in");
        let is_call = matches!(after, Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis);
        let is_method = is_mark(before, '.') && !is_mark(tokens.get(at.wrapping_sub(2)), '.');
        let is_in_path = [at + 1, at.wrapping_sub(2)]
            .iter()
            .any(|at| is_mark(tokens.get(*at), ':') && is_mark(tokens.get(at + 1), ':'));
        match token {
            TokenTree::Group(group) => {
                let is_tuple = binds && group.delimiter() == Delimiter::Parenthesis;
                scan(&group.stream().into_iter().collect::<Vec<_>>(), is_tuple, model);
            }
            TokenTree::Ident(word)
                if !(is_call || is_method || is_in_path || WORDS.iter().any(|other| word == other)) =>
            {
                model.loose_indices.extend(binds.then(|| word.clone()));
                model.loose_words.push(word.clone());
            }
            _ => {}
        }
    }
}
