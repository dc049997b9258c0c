//! Makes a file of any size from a real one.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use part21_syntax::{Id, Parser, Span, SyntaxKind};

use crate::Result;

/// The characters of an IFC GlobalId, without the apostrophes around them.
const GLOBAL_ID_LEN: usize = 22;

/// A value that must differ from one copy of an instance to the next.
enum Hole {
    /// The instance's own id, or a reference.
    Id(Id),
    GlobalId,
}

struct Instance {
    id: Id,
    /// With the white space before it.
    extent: Span,
    /// In file order.
    holes: Vec<(Span, Hole)>,
}

/// Repeats the instances with new ids, and new GlobalIds in IFC, as often as comes nearest to
/// `size` bytes.
pub fn scale(source: &str, size: usize) -> Result<String> {
    let all = instances(source);
    let (Some(first), Some(last)) = (all.first(), all.last()) else {
        return Err("the file has no instance".into());
    };
    let highest_id = all.iter().map(|instance| instance.id.0).max().unwrap_or(0);

    let is_one_copy_too_much = size * 2 < source.len();
    let copied = if is_one_copy_too_much {
        self_contained_part(&all, size)
    } else {
        all.iter().collect()
    };

    let mut copier = Copier {
        source,
        text: String::with_capacity(size + source.len()),
        id_offset: 0,
        holes_filled: 0,
    };
    copier.push_source(0, first.extent.start);

    loop {
        let len_before = copier.text.len();
        for instance in &copied {
            copier.push_instance(instance)?;
        }
        copier.id_offset += highest_id + 1;

        // Stop if another copy would overshoot by more than the text now falls short.
        let copy_len = copier.text.len() - len_before;
        if copier.text.len() + copy_len / 2 >= size {
            break;
        }
    }

    copier.push_source(last.extent.end, source.len() as u32);
    Ok(copier.text)
}

/// Builds the scaled text from pieces of the source.
struct Copier<'a> {
    source: &'a str,
    text: String,
    /// Added to every id of the current copy.
    id_offset: u64,
    /// It never repeats, so it serves as a GlobalId.
    holes_filled: u64,
}

impl Copier<'_> {
    fn push_source(&mut self, start: u32, end: u32) {
        self.text += &self.source[start as usize..end as usize];
    }

    fn push_instance(&mut self, instance: &Instance) -> Result<()> {
        let mut copied_to = instance.extent.start;
        for (span, hole) in &instance.holes {
            self.push_source(copied_to, span.start);
            copied_to = span.end;

            self.holes_filled += 1;
            match hole {
                Hole::Id(id) => write!(self.text, "#{}", id.0 + self.id_offset)?,
                Hole::GlobalId => write!(self.text, "'{:0GLOBAL_ID_LEN$}'", self.holes_filled)?,
            }
        }

        self.push_source(copied_to, instance.extent.end);
        Ok(())
    }
}

fn instances(source: &str) -> Vec<Instance> {
    let mut all = Vec::new();

    Parser::for_each(source, |statement| {
        let (Some(id), Some(body)) = (statement.id(), statement.body()) else {
            return;
        };

        let mut holes = Vec::new();
        for value in statement.name().into_iter().chain(statement.descendants()) {
            if let Some(id) = value.id() {
                holes.push((value.span(), Hole::Id(id)));
            }
        }

        let is_ifc = body.keyword().raw().to_ascii_uppercase().starts_with("IFC");
        if is_ifc
            && let Some(first) = body.parameters().next()
            && first.kind() == SyntaxKind::String
            && first.raw().len() == GLOBAL_ID_LEN + "''".len()
        {
            holes.push((first.span(), Hole::GlobalId));
        }

        holes.sort_by_key(|(span, _)| *span);
        let extent = statement.extent();
        all.push(Instance { id, extent, holes });
    });
    all
}

/// The first instances with all that they refer to, up to about `size` bytes.
fn self_contained_part(all: &[Instance], size: usize) -> Vec<&Instance> {
    let by_id: HashMap<Id, &Instance> =
        all.iter().map(|instance| (instance.id, instance)).collect();

    let mut taken = HashSet::new();
    let mut taken_len = 0;
    for root in all {
        if taken_len >= size {
            break;
        }

        let mut pending = vec![root];
        while let Some(instance) = pending.pop() {
            if !taken.insert(instance.id) {
                continue;
            }
            taken_len += instance.extent.len() as usize;

            for (_, hole) in &instance.holes {
                if let Hole::Id(id) = hole
                    && let Some(referred) = by_id.get(id)
                {
                    pending.push(referred);
                }
            }
        }
    }

    all.iter()
        .filter(|instance| taken.contains(&instance.id))
        .collect()
}
