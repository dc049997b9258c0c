//! Makes a file of any size from a real one.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use part21_syntax::{Id, Parser, Span, SyntaxKind};

use crate::Result;

enum Hole {
    Id(Id),
    GlobalId,
}

struct Instance {
    id: Id,
    /// With the white space before it.
    extent: Span,
    holes: Vec<(Span, Hole)>,
}

fn instances(source: &str) -> Vec<Instance> {
    let mut all = Vec::new();
    Parser::for_each(source, |statement| {
        let (Some(id), Some(body)) = (statement.id(), statement.body()) else {
            return;
        };
        let is_ifc = body.keyword().raw().to_ascii_uppercase().starts_with("IFC");
        let global_id = body.parameters().next().filter(|first| {
            is_ifc && first.kind() == SyntaxKind::String && first.raw().len() == 24
        });
        let ids = statement
            .name()
            .into_iter()
            .chain(statement.descendants())
            .filter_map(|value| Some((value.span(), Hole::Id(value.id()?))));
        let mut holes: Vec<_> = ids
            .chain(global_id.map(|value| (value.span(), Hole::GlobalId)))
            .collect();
        holes.sort_by_key(|(span, _)| *span);
        all.push(Instance {
            id,
            extent: statement.extent(),
            holes,
        });
    });
    all
}

/// The first instances with all that they refer to, up to about `size` bytes.
fn closed_part(all: &[Instance], size: usize) -> Vec<&Instance> {
    let by_id: HashMap<Id, &Instance> =
        all.iter().map(|instance| (instance.id, instance)).collect();
    let (mut taken, mut total) = (HashSet::new(), 0);
    for root in all {
        let mut pending = if total < size { vec![root] } else { Vec::new() };
        while let Some(instance) = pending.pop() {
            if taken.insert(instance.id) {
                total += instance.extent.len() as usize;
                pending.extend(instance.holes.iter().filter_map(|(_, hole)| {
                    if let Hole::Id(id) = hole {
                        by_id.get(id).copied()
                    } else {
                        None
                    }
                }));
            }
        }
    }
    all.iter()
        .filter(|instance| taken.contains(&instance.id))
        .collect()
}

/// Repeats the instances with new ids, and new GlobalIds in IFC, as often as comes nearest to `size` bytes.
pub fn scale(source: &str, size: usize) -> Result<String> {
    let all = instances(source);
    let (first, last) = all
        .first()
        .zip(all.last())
        .ok_or("the file has no instance")?;
    let stride = all.iter().map(|instance| instance.id.0).max().unwrap_or(0) + 1;
    let copied = closed_part(
        &all,
        if size * 2 < source.len() {
            size
        } else {
            usize::MAX
        },
    );
    let mut text = String::with_capacity(size + source.len());
    text.push_str(&source[..first.extent.start as usize]);
    let mut global_ids = 0u64;
    for copy in 0.. {
        let before = text.len();
        for instance in &copied {
            let mut done = instance.extent.start as usize;
            for (span, hole) in &instance.holes {
                text.push_str(&source[done..span.start as usize]);
                global_ids += 1;
                match hole {
                    Hole::Id(id) => write!(text, "#{}", id.0 + copy * stride)?,
                    Hole::GlobalId => write!(text, "'{global_ids:022}'")?,
                }
                done = span.end as usize;
            }
            text.push_str(&source[done..instance.extent.end as usize]);
        }
        if text.len() + (text.len() - before) / 2 >= size {
            break;
        }
    }
    Ok(text + &source[last.extent.end as usize..])
}
