//! What an editor is to ask its user.

use part21_analysis::ide::NameChoice;
use part21_analysis::wording::excerpt;
use serde::Serialize;
use serde_json::Value;

use super::Pause;

const MAX_LABEL: usize = 100;

/// The answer goes into the argument's `field`, and the command is sent again.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Question {
    field: &'static str,
    prompt: String,
    choices: Vec<Choice>,
    /// Whether any text will do as an answer.
    allows_text: bool,
    /// What the text starts as.
    default: Option<String>,
}

#[derive(Serialize)]
struct Choice {
    label: String,
    detail: String,
    value: Value,
}

impl Question {
    pub(super) fn new(field: &'static str, prompt: impl Into<String>) -> Question {
        Question {
            field,
            prompt: prompt.into(),
            choices: Vec::new(),
            allows_text: false,
            default: None,
        }
    }

    /// Adds names to pick from.
    pub(super) fn offering(mut self, names: impl IntoIterator<Item = NameChoice>) -> Question {
        for NameChoice { name, detail, .. } in names {
            let label = match name.as_str() {
                "" => "(no name)".to_owned(),
                name => excerpt(name, MAX_LABEL),
            };
            self.choices.push(Choice {
                label,
                detail,
                value: name.into(),
            });
        }
        self
    }

    /// Adds the choice of no name at all.
    pub(super) fn or_none(mut self, label: &str) -> Question {
        self.choices.push(Choice {
            label: label.to_owned(),
            detail: String::new(),
            value: false.into(),
        });
        self
    }

    /// Lets the user type the answer.
    pub(super) fn or_text(mut self, default: Option<&str>) -> Question {
        self.allows_text = true;
        self.default = default.map(str::to_owned);
        self
    }
}

/// The field's value if the argument has it, and otherwise the question for it.
pub(super) fn answer<T>(
    field: &Option<T>,
    question: impl FnOnce() -> Question,
) -> Result<&T, Pause> {
    if let Some(value) = field {
        return Ok(value);
    }

    let question = question();
    if question.choices.is_empty() && !question.allows_text {
        return Err(Pause::Refuse(
            "the file has no category for that".to_owned(),
        ));
    }
    Err(Pause::Ask(question))
}
