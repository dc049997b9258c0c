//! Hover, completion, signature help and inlay hints.

use part21_analysis::ide::{self, Completion, CompletionKind};
use part21_syntax::{Id, Span};
use tower_lsp::lsp_types::*;

use crate::lsp::convert::{View, markup};

pub fn hover(view: &View, offset: u32) -> Option<Hover> {
    let hover = ide::hover(&view.snapshot, offset)?;
    Some(Hover {
        contents: HoverContents::Markup(markup(hover.contents, view.abilities.markdown_hover)),
        range: Some(view.range(hover.span)),
    })
}

pub fn completion(view: &View, offset: u32) -> Option<CompletionResponse> {
    let completions = ide::completions_in(&view.snapshot, offset, view.file_type());
    // Nearly all items replace the same span.
    let mut last: Option<(Span, Range)> = None;
    let items = completions
        .items
        .into_iter()
        .enumerate()
        .map(|(rank, item)| {
            let range = last
                .filter(|(span, _)| *span == item.span)
                .map_or_else(|| view.range(item.span), |(_, range)| range);
            last = Some((item.span, range));
            completion_item(view, item, rank, range)
        });
    Some(
        CompletionList {
            is_incomplete: completions.is_incomplete,
            items: items.collect(),
        }
        .into(),
    )
}

fn completion_item(view: &View, item: Completion, rank: usize, range: Range) -> CompletionItem {
    let kind = match item.kind {
        CompletionKind::Category => CompletionItemKind::VALUE,
        CompletionKind::Reference => CompletionItemKind::REFERENCE,
        CompletionKind::Entity => CompletionItemKind::CLASS,
        CompletionKind::Type => CompletionItemKind::TYPE_PARAMETER,
        CompletionKind::Enumeration => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Schema => CompletionItemKind::MODULE,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Scaffold => CompletionItemKind::SNIPPET,
    };
    let snippet = item.snippet.filter(|_| view.abilities.snippets);
    // An id alone says nothing, so its instance is shown on every row, not only the selected one.
    let beside = match item.kind {
        CompletionKind::Reference if view.abilities.label_details => name_first(view, &item.label),
        _ => None,
    };
    CompletionItem {
        label: item.label,
        label_details: beside.map(|description| CompletionItemLabelDetails {
            detail: None,
            description: Some(description),
        }),
        kind: Some(kind),
        detail: Some(item.detail).filter(|detail| !detail.is_empty()),
        documentation: item.documentation.map(|text| {
            if view.abilities.markdown_completion {
                Documentation::MarkupContent(markup(text, true))
            } else {
                Documentation::String(text.plain)
            }
        }),
        sort_text: Some(format!("{rank:04}")),
        filter_text: item.filter,
        additional_text_edits: (!item.additional.is_empty())
            .then(|| view.text_edits(item.additional)),
        insert_text_format: snippet.as_ref().map(|_| InsertTextFormat::SNIPPET),
        text_edit: Some(TextEdit::new(range, snippet.unwrap_or(item.text)).into()),
        ..Default::default()
    }
}

/// The label of `#12` with its entity last: editors cut a row short, and most rows share that.
fn name_first(view: &View, id: &str) -> Option<String> {
    let label = view.snapshot.label(Id::parse(id)?)?;
    Some(match label.detail() {
        Some(detail) => format!("{detail} · {}", label.entity()),
        None => label.entity().to_owned(),
    })
}

pub fn signature_help(view: &View, offset: u32) -> Option<SignatureHelp> {
    let signature = ide::signature(&view.snapshot, offset)?;
    // Clients take an index past the end for the first parameter.
    let last = signature.parameters.len().checked_sub(1);
    let active_parameter = last.map(|last| signature.active.min(last) as u32);

    let meanings = ide::signature_meanings(&view.snapshot, offset)?;
    let mut parameters = Vec::new();
    for (range, meaning) in signature.parameters.iter().zip(meanings.parameters) {
        let label = if view.abilities.label_offsets {
            ParameterLabel::LabelOffsets([range.start as u32, range.end as u32])
        } else {
            ParameterLabel::Simple(signature.label[range.clone()].to_owned())
        };
        parameters.push(ParameterInformation {
            label,
            documentation: meaning.map(|text| Documentation::String(text.to_owned())),
        });
    }

    let information = SignatureInformation {
        parameters: Some(parameters),
        label: signature.label,
        documentation: meanings.entity.map(Documentation::String),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter,
    })
}

/// The attribute's name before a parameter, and the target's label after a reference.
pub fn inlay_hints(view: &View, range: Range) -> Option<Vec<InlayHint>> {
    let span = view.span(range);
    let mut hints: Vec<(u32, String, InlayHintKind)> = Vec::new();
    for hint in ide::inlay_hints(&view.snapshot, span) {
        hints.push((hint.offset, hint.attribute + ":", InlayHintKind::PARAMETER));
    }
    for hint in ide::label_hints(&view.snapshot, span) {
        hints.push((hint.offset, hint.text, InlayHintKind::TYPE));
    }
    hints.sort_by_key(|&(offset, ..)| offset);

    let (Some(&(first, ..)), Some(&(last, ..))) = (hints.first(), hints.last()) else {
        return Some(Vec::new());
    };
    let mut cursor = view.cursor(Span::new(first, last));
    let hints = hints.into_iter().map(|(offset, text, kind)| InlayHint {
        position: cursor.position(offset),
        label: InlayHintLabel::String(text),
        kind: Some(kind),
        text_edits: None,
        tooltip: None,
        padding_left: (kind == InlayHintKind::TYPE).then_some(true),
        padding_right: (kind == InlayHintKind::PARAMETER).then_some(true),
        data: None,
    });
    Some(hints.collect())
}
