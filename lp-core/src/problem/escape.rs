//! Users' text on its way into a message.

use std::fmt::Display;

/// Whether a terminal would act on the character, or reorder the text around it, instead of showing it.
pub fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with its active characters spelled as escapes. Every line end in a message is then one of our own.
pub fn harmless(text: impl Display) -> String {
    let text = text.to_string();
    if !text.contains(is_active) {
        return text;
    }
    let escape =
        |character| if is_active(character) { char::escape_default(character).to_string() } else { character.into() };
    text.chars().map(escape).collect()
}
