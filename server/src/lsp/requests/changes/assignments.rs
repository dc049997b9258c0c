//! For each command on PLCS reference data, its questions and the assignment that it stands for.

use part21_analysis::edits::{self, Assignment};
use part21_analysis::wording::quoted;
use part21_analysis::{Snapshot, ide};

use super::argument::{Argument, ids};
use super::categories::mention;
use super::question::{Question, answer};
use super::{Drafted, Pause};

pub(super) fn class(snapshot: &Snapshot, argument: &Argument) -> Result<Drafted, Pause> {
    let items = ids("items", &argument.items)?;
    let subject = mention(snapshot, &items);

    let class = answer(&argument.class, || {
        let prompt = format!("Class of {subject}");
        let question = Question::new("class", prompt);
        question
            .offering(ide::class_choices(snapshot, items[0]))
            .or_text(None)
    })?;
    let library = library(snapshot, argument, class)?;

    let assignment = Assignment::Class {
        items,
        class: class.clone(),
        library,
    };
    Ok(Drafted {
        edits: edits::assign(snapshot, &assignment)?,
        summary: format!("Classified {subject} as {}", quoted(class)),
    })
}

pub(super) fn identifier(snapshot: &Snapshot, argument: &Argument) -> Result<Drafted, Pause> {
    let item = ids("item", argument.item.as_slice())?[0];
    let subject = mention(snapshot, &[item]);

    let identifier = answer(&argument.identifier, || {
        Question::new("identifier", format!("Identifier or name for {subject}")).or_text(None)
    })?;
    let class = answer(&argument.class, || {
        let question = Question::new(
            "class",
            format!("What kind of identifier is {}?", quoted(identifier)),
        );
        question
            .offering(ide::identifier_class_choices(snapshot, item))
            .or_text(None)
    })?;
    let library = library(snapshot, argument, class)?;
    let owner = answer(&argument.owner, || {
        let prompt = format!("Which organization gave out {}?", quoted(identifier));
        let question = Question::new("owner", prompt).offering(ide::owner_choices(snapshot));
        question.or_none("(no owner)").or_text(None)
    })?;

    let assignment = Assignment::Identifier {
        item,
        identifier: identifier.clone(),
        class: class.clone(),
        library,
        owner: owner.name().map(str::to_owned),
    };
    Ok(Drafted {
        edits: edits::assign(snapshot, &assignment)?,
        summary: format!("Gave {subject} the identifier {}", quoted(identifier)),
    })
}

/// The library of a class, which is asked for unless it is known.
fn library(snapshot: &Snapshot, argument: &Argument, class: &str) -> Result<Option<String>, Pause> {
    if ide::known_library(snapshot, class).is_none() {
        answer(&argument.library, || {
            let prompt = format!("Library of {}", quoted(class));
            let question = Question::new("library", prompt);
            question
                .offering(ide::library_choices(snapshot))
                .or_text(None)
        })?;
    }
    Ok(argument.library.clone().filter(|it| !it.trim().is_empty()))
}
