//! Labels whose type is the user's own.

use std::any::Any;
use std::marker::PhantomData;
use std::str::FromStr;

use lp_engine::Member;

use super::readable::ParsedLabel;
use super::text::quoted;

/// Finds out, in generated code, whether a type has `FromStr`: a method on the value wins over one on its reference.
pub struct Probe<T>(pub PhantomData<T>);

pub trait WithFromStr<T> {
    fn parse(&self, text: &str, listed: &[T]) -> ParsedLabel;
}

pub trait WithoutFromStr<T> {
    fn parse(&self, text: &str, listed: &[T]) -> ParsedLabel;
}

fn among<T: Member>(text: &str, listed: &[T]) -> Option<Box<dyn Any>> {
    listed.iter().find(|member| member.to_string() == text).map(|member| Box::new(member.clone()) as _)
}

impl<T: Member + FromStr> WithFromStr<T> for Probe<T> {
    fn parse(&self, text: &str, listed: &[T]) -> ParsedLabel {
        let parsed = among(text, listed).or_else(|| Some(Box::new(text.parse::<T>().ok()?)));
        parsed.ok_or_else(|| format!("{} is not a `{}`", quoted(text), std::any::type_name::<T>()))
    }
}

impl<T: Member> WithoutFromStr<T> for &Probe<T> {
    fn parse(&self, text: &str, listed: &[T]) -> ParsedLabel {
        among(text, listed).ok_or_else(|| match listed.is_empty() {
            true => {
                format!("labels of type `{}` can be read only if it implements `FromStr`", std::any::type_name::<T>())
            }
            false => format!(
                "{} is not one of {}",
                quoted(text),
                lp_engine::sentence_list(listed.iter().map(T::to_string), listed.len(), 8)
            ),
        })
    }
}
