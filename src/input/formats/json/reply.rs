//! Finds the message in an API's reply that holds no prices.

use super::value::{Member, Node, Value};
use crate::input::cells::names;

/// A key that contains one of these holds a message, or something that does.
const MESSAGE_WORDS: &[&str] = &[
    "err",
    "fault",
    "message",
    "msg",
    "note",
    "information",
    "description",
    "detail",
    "reason",
    "status",
];
/// Messages that tell of nothing wrong.
const SUCCESS_WORDS: &[&str] = &["", "0", "ok", "success"];
const LONGEST_MESSAGE: usize = 400;
/// A message stands near the top, and near the start.
const MAX_DEPTH: usize = 4;
const MAX_ENTRIES: usize = 16;

/// What the reply says, if it says anything.
pub fn message(reply: &Node<'_>) -> Option<String> {
    let mut texts = Vec::new();
    gather(reply, false, 0, &mut texts);
    texts.dedup();
    let message: String = texts.join(": ").chars().take(LONGEST_MESSAGE).collect();
    if message.is_empty() { None } else { Some(message) }
}

/// Collects the strings under a message's key. `is_message` says that one has been passed.
fn gather(node: &Node<'_>, is_message: bool, depth: usize, texts: &mut Vec<String>) {
    let mut entries: Vec<(Value<'_>, bool)> = Vec::new();
    match node {
        Node::Scalar => {}
        Node::List(elements) => {
            // As in ["error", 10020, "the reason"].
            let is_announced =
                elements.first().is_some_and(|first| first.is_string() && announces(&first.text()));
            for &element in elements.iter().take(MAX_ENTRIES) {
                entries.push((element, is_message || is_announced));
            }
        }
        Node::Object(members) => {
            for Member { key, value } in members.iter().take(MAX_ENTRIES) {
                entries.push((*value, is_message || announces(key)));
            }
        }
    }
    for (value, is_message) in entries {
        if is_message && value.is_string() {
            let text = value.text();
            if !SUCCESS_WORDS.contains(&text.trim().to_lowercase().as_str()) {
                texts.push(text.into_owned());
            }
        } else if depth < MAX_DEPTH {
            gather(&value.node(), is_message, depth + 1, texts);
        }
    }
}

fn announces(key: &str) -> bool {
    let key = names::key(key);
    MESSAGE_WORDS.iter().any(|word| key.contains(word))
}
