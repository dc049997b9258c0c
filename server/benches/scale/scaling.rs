//! Makes a file of any size from a real one.

use std::fmt::Write;

use part21_syntax::{Id, Parser, Span, SyntaxKind, Value};

use crate::Result;

/// The characters of an IFC GlobalId, without the apostrophes around them.
const GLOBAL_ID_LEN: usize = 22;

/// What the ids of a second export start from.
const SECOND_ID_OFFSET: u64 = 7;

/// The entities of which one is extracted.
const ITEMS: [&str; 3] = ["PRODUCT", "IFCWALL", "IFCWALLSTANDARDCASE"];

/// A value that may differ from one copy of an instance to the next.
enum Hole {
    /// The instance's own id, or a reference.
    Id(Id),
    GlobalId,
    /// The empty place at the end of a product's id.
    PartNumberEnd,
    /// The empty place at the end of a point's first number.
    CoordinateEnd,
}

/// Which of two exports of one model is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Export {
    First,
    /// Every id is another, and one coordinate has one more digit.
    Second,
}

struct Instance {
    id: Id,
    /// With the white space before it.
    extent: Span,
    /// In file order.
    holes: Vec<(Span, Hole)>,
}

/// Repeats the instances with new ids, part numbers and GlobalIds, as often as comes nearest to
/// `size` bytes.
pub fn scale(source: &str, size: usize, export: Export) -> Result<String> {
    let all = instances(source);
    let (Some(first), Some(last)) = (all.first(), all.last()) else {
        return Err("the file has no instance".into());
    };
    let highest_id = all.iter().map(|instance| instance.id.0).max().unwrap_or(0);

    let mut copier = Copier {
        source,
        text: String::with_capacity(size + source.len()),
        id_offset: match export {
            Export::First => 0,
            Export::Second => SECOND_ID_OFFSET,
        },
        holes_filled: 0,
        has_change_to_make: export == Export::Second,
    };
    copier.push_source(0, first.extent.start);

    for _ in 0..copy_count(source, &all, highest_id, size) {
        for instance in &all {
            copier.push_instance(instance)?;
        }
        copier.id_offset += highest_id + 1;
    }

    copier.push_source(last.extent.end, source.len() as u32);
    Ok(copier.text)
}

/// At least one. It allows for ids that grow longer from copy to copy.
fn copy_count(source: &str, all: &[Instance], highest_id: u64, size: usize) -> usize {
    let holes = all.iter().flat_map(|instance| &instance.holes);
    let ids = holes.filter(|(_, hole)| matches!(hole, Hole::Id(_)));
    let id_bytes: usize = ids.clone().map(|(span, _)| span.len() as usize).sum();
    let id_count = ids.count();

    let mut copies = 1;
    let mut len = source.len();
    loop {
        let id_len = Id(copies as u64 * highest_id).to_string().len();
        let copy_len = source.len() - id_bytes + id_count * id_len;
        if len + copy_len / 2 >= size {
            return copies;
        }
        copies += 1;
        len += copy_len;
    }
}

/// The file's first product or wall.
pub fn first_item(source: &str) -> Result<Id> {
    let mut first = None;
    Parser::for_each(source, |statement| {
        if let Some(body) = statement.body()
            && ITEMS.contains(&body.keyword().raw())
        {
            first = first.or(statement.id());
        }
    });
    Ok(first.ok_or("the file has no product and no wall")?)
}

/// Builds the scaled text from pieces of the source.
struct Copier<'a> {
    source: &'a str,
    text: String,
    /// Added to every id of the current copy.
    id_offset: u64,
    /// It never repeats, so it serves as a GlobalId and in a part number.
    holes_filled: u64,
    has_change_to_make: bool,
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
                Hole::PartNumberEnd => write!(self.text, "-{}", self.holes_filled)?,
                Hole::CoordinateEnd if self.has_change_to_make => {
                    self.text.push('7');
                    self.has_change_to_make = false;
                }
                Hole::CoordinateEnd => {}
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

        holes.extend(other_hole(body));

        holes.sort_by_key(|(span, _)| *span);
        let extent = statement.extent();
        all.push(Instance { id, extent, holes });
    });
    all
}

fn other_hole(body: Value<'_>) -> Option<(Span, Hole)> {
    let entity = body.keyword().raw().to_ascii_uppercase();
    if entity.ends_with("POINT") {
        let number = body
            .descendants()
            .find(|it| it.kind() == SyntaxKind::Real)?;
        let digits_len = number.raw().find('E').unwrap_or(number.raw().len());
        let end = number.span().start + digits_len as u32;
        return Some((Span::empty(end), Hole::CoordinateEnd));
    }

    let first = body.parameters().next()?;
    if first.kind() != SyntaxKind::String {
        return None;
    }
    if entity == "PRODUCT" {
        return Some((Span::empty(first.span().end - 1), Hole::PartNumberEnd));
    }

    let is_global_id = entity.starts_with("IFC") && first.raw().len() == GLOBAL_ID_LEN + "''".len();
    is_global_id.then_some((first.span(), Hole::GlobalId))
}
