//! Documents for the tests, and what is compared between two versions of one.
//!
//! The tests in `tests/authoring` use this file too.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use part21_analysis::edits::{Action, Certainty, quick_fixes};
use part21_analysis::{
    AgreedCategory, Code, Config, Finding, Recommendations, ReportOptions, Severity, Snapshot,
};
use part21_syntax::{Document, Edit, Id, Span, SyntaxKind as K, Value};
use part21_test_support::random;
use proptest::strategy::Strategy;

pub const PROFILES: [&str; 6] = ["ap203e1", "pdm", "ap214", "ap242", "ap239-arm", "ap239-mim"];

/// A fragment in the schema's encoding, from items between semicolons:
///
/// - `detail: 1 2` is a category with the products #1 and #2, and `part` one with none.
///   Their ids run from #10.
/// - `10>11` makes #11 a sub-category of #10. These ids run from #30.
/// - `3` is a product in no category, and `1 has 2` an assembly usage.
pub fn graph(schema: &str, items: &str) -> String {
    let is_arm = schema == "ap239-arm";
    let (mut products, mut lines) = (BTreeSet::new(), Vec::new());
    let (mut category_ids, mut link_ids) = (10.., 30..);

    for item in items.split(';').map(str::trim).filter(|it| !it.is_empty()) {
        if let Some((parent, child)) = item.split_once('>') {
            lines.push(link(is_arm, link_ids.next().unwrap(), parent, child));
        } else if let Some((parent, child)) = item.split_once(" has ") {
            products.extend([parent, child]);
            if !is_arm {
                lines.push(usage(parent, child));
            }
        } else if item.parse::<u8>().is_ok() {
            products.insert(item);
        } else {
            let (name, members) = item.split_once(':').unwrap_or((item, ""));
            products.extend(members.split_whitespace());
            lines.push(category(
                is_arm,
                category_ids.next().unwrap(),
                name,
                members,
            ));
        }
    }

    let mut data: Vec<String> = products.iter().map(|id| product(is_arm, id)).collect();
    data.extend(lines);
    fragment(schema, &data.join("\n"))
}

fn product(is_arm: bool, id: &str) -> String {
    if is_arm {
        format!("#{id}=PART('','',$);")
    } else {
        format!("#{id}=PRODUCT('{id}','p{id}','',(#9));")
    }
}

fn category(is_arm: bool, id: u64, name: &str, members: &str) -> String {
    let members: Vec<String> = members
        .split_whitespace()
        .map(|it| format!("#{it}"))
        .collect();
    let list = members.join(",");

    match (is_arm, list.is_empty()) {
        (false, true) => format!("#{id}=PRODUCT_CATEGORY('{name}',$);"),
        (false, false) => format!("#{id}=PRODUCT_RELATED_PRODUCT_CATEGORY('{name}',$,({list}));"),
        (true, true) => format!("#{id}=PRODUCT_CATEGORY($,'{name}',$);"),
        (true, false) => format!(
            "#{id}=PRODUCT_CATEGORY($,'{name}',$);\n\
             #{}=PRODUCT_CATEGORY_ASSIGNMENT(#{id},({list}));",
            id + 10
        ),
    }
}

fn link(is_arm: bool, id: u64, parent: &str, child: &str) -> String {
    if is_arm {
        format!("#{id}=PRODUCT_CATEGORY_HIERARCHY(#{parent},#{child});")
    } else {
        format!("#{id}=PRODUCT_CATEGORY_RELATIONSHIP('','',#{parent},#{child});")
    }
}

fn usage(parent: &str, child: &str) -> String {
    format!(
        "#50=PRODUCT_DEFINITION_CONTEXT('',#8,'design');
#51=PRODUCT_DEFINITION_FORMATION('','',#{parent});#52=PRODUCT_DEFINITION('','',#51,#50);
#53=PRODUCT_DEFINITION_FORMATION('','',#{child});#54=PRODUCT_DEFINITION('','',#53,#50);
#55=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#52,#54,$);"
    )
}

/// In a STEP schema of the AIM encoding, #9 is a product context.
pub fn fragment(schema: &str, data: &str) -> String {
    let has_context = !schema.ends_with("-arm") && !schema.starts_with("ifc");
    let context = if has_context {
        "#8=APPLICATION_CONTEXT('');#9=PRODUCT_CONTEXT('',#8,'mechanical');\n"
    } else {
        ""
    };
    part21_test_support::fragment(schema, &format!("{context}{data}\n"))
}

pub fn plain() -> Arc<Config> {
    Arc::default()
}

/// With agreed names, each with its parent.
pub fn settings(follows_pdm: bool, agreed: &[(&str, Option<&str>)]) -> Arc<Config> {
    let mut config = Config::default();
    config.settings.categories.recommendations = follows_pdm.then_some(Recommendations::Pdm);
    for (name, parent) in agreed {
        let category = AgreedCategory {
            parent: parent.map(str::to_owned),
            description: None,
        };
        config
            .settings
            .categories
            .agreed
            .insert(name.to_string(), category);
    }
    Arc::new(config)
}

pub fn open(text: &str) -> Snapshot {
    Snapshot::of(text, plain())
}

pub fn findings(snapshot: &Snapshot) -> Vec<Finding> {
    snapshot.findings(&ReportOptions {
        ungrouped: true,
        ..ReportOptions::default()
    })
}

/// `category-missing#1`
pub fn label(finding: &Finding) -> String {
    format!(
        "{}{}",
        finding.code,
        finding.instance.map_or(String::new(), |id| id.to_string())
    )
}

pub fn labels(snapshot: &Snapshot) -> String {
    findings(snapshot)
        .iter()
        .map(label)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The errors and warnings.
pub fn faults(snapshot: &Snapshot) -> Vec<Finding> {
    findings(snapshot)
        .into_iter()
        .filter(|finding| finding.severity <= Severity::Warning)
        .collect()
}

#[track_caller]
pub fn first_finding(snapshot: &Snapshot, code: Code) -> Finding {
    let found = findings(snapshot).into_iter().find(|it| it.code == code);
    found.unwrap_or_else(|| panic!("no {code} among: {}", labels(snapshot)))
}

/// The quick fixes without the waivers.
pub fn repairs(snapshot: &Snapshot, finding: &Finding) -> Vec<Action> {
    let is_waiver =
        |action: &Action| action.title.starts_with("Allow ") || action.title.starts_with("Expect ");
    quick_fixes(snapshot, finding)
        .into_iter()
        .filter(|action| !is_waiver(action))
        .collect()
}

pub fn whole(snapshot: &Snapshot) -> Span {
    Span::new(0, snapshot.buffer().len())
}

/// Fails on edits that an editor would refuse.
#[track_caller]
pub fn apply(snapshot: &Snapshot, edits: &[Edit]) -> Snapshot {
    let text = snapshot.buffer().text();
    let mut spans: Vec<Span> = edits.iter().map(|edit| edit.span).collect();
    spans.sort();
    assert!(
        spans.windows(2).all(|pair| pair[0].end <= pair[1].start),
        "overlapping: {edits:?}\n{text}"
    );
    assert!(
        spans.iter().all(|span| text.get(span.range()).is_some()),
        "misplaced: {edits:?}\n{text}"
    );
    Snapshot::of(&Edit::apply_all(&text, edits), snapshot.config().clone())
}

/// The errors and warnings that `after` has more of than `before`, by code and instance.
pub fn new_faults(before: &Snapshot, after: &Snapshot) -> Vec<Finding> {
    let mut known: BTreeMap<(Code, Option<Id>), usize> = BTreeMap::new();
    for finding in faults(before) {
        *known.entry((finding.code, finding.instance)).or_default() += 1;
    }

    let mut new = Vec::new();
    for finding in faults(after) {
        match known.get_mut(&(finding.code, finding.instance)) {
            Some(count) if *count > 0 => *count -= 1,
            _ => new.push(finding),
        }
    }
    new
}

/// The gravest fault with its preferred fix, or why that fix does not make the file sound.
pub fn mend(snapshot: &Snapshot) -> Result<(Finding, Action), String> {
    let before = faults(snapshot);
    let finding = before
        .iter()
        .min_by_key(|it| it.severity)
        .ok_or("no finding")?;
    let Some(action) = repairs(snapshot, finding).into_iter().next() else {
        return Err(format!("no fix for {finding:?}"));
    };

    let left = faults(&apply(snapshot, &action.edits));
    if !left.is_empty() || action.certainty == Certainty::Possible {
        let messages: Vec<&String> = left.iter().map(|it| &it.message).collect();
        return Err(format!("{messages:?} after {}", show(snapshot, &action)));
    }
    Ok((finding.clone(), action))
}

/// Checks that an action brings no new fault, and that it ends `mended`. Returns its result.
#[track_caller]
pub fn assert_does_no_harm(
    before: &Snapshot,
    mended: Option<&Finding>,
    action: &Action,
) -> Snapshot {
    let after = apply(before, &action.edits);

    // A knot of cycles is reported one cycle at a time, and a duplicate on the later instance.
    let mut wrong = new_faults(before, &after);
    wrong.retain(|found| match found.code {
        Code::CategoryCycle if mended.is_some_and(|it| it.code == found.code) => false,
        Code::CategoryCycle | Code::CategoryDuplicate => {
            count(&after, found.code) > count(before, found.code)
        }
        _ => true,
    });
    if let Some(mended) = mended {
        wrong.extend(
            findings(&after)
                .into_iter()
                .filter(|it| label(it) == label(mended)),
        );
    }

    let wrong: Vec<String> = wrong.iter().map(label).collect();
    assert!(
        wrong.is_empty(),
        "{wrong:?} after {}in {}",
        show(before, action),
        before.buffer().text()
    );
    after
}

fn count(snapshot: &Snapshot, code: Code) -> usize {
    findings(snapshot)
        .iter()
        .filter(|it| it.code == code)
        .count()
}

/// `text` with shorter names for the category entities.
pub fn shortened(text: &str) -> String {
    text.replace("PRODUCT_RELATED_PRODUCT_CATEGORY", "RELATED")
        .replace("PRODUCT_", "")
}

/// The lines that an action removes and adds, under its title.
pub fn show(snapshot: &Snapshot, action: &Action) -> String {
    let before = snapshot.buffer().text();
    let after = Edit::apply_all(&before, &action.edits);
    let only = |sign: char, text: &str, other: &str| -> String {
        let lines = text
            .lines()
            .filter(|line| other.lines().all(|other| other != *line));
        lines.map(|line| format!("  {sign} {line}\n")).collect()
    };
    format!(
        "{}\n{}{}",
        action.title,
        only('-', &before, &after),
        only('+', &after, &before)
    )
}

/// Each statement's tokens as written, with each id replaced by the order of its first appearance.
pub fn content(text: &str) -> Vec<String> {
    let document = Document::parse(text);
    let (mut statements, mut order) = (Vec::new(), BTreeMap::new());
    for placed in document.blocks() {
        document.for_each_statement(placed, |statement| {
            let mut line = format!("{:?}", statement.kind());
            for value in statement.name().into_iter().chain(statement.descendants()) {
                let next = order.len();
                line.push(' ');
                match value.id() {
                    Some(id) => line.push_str(&format!("#{}", order.entry(id).or_insert(next))),
                    None if value.kind().is_token() => line.push_str(value.raw()),
                    None => line.push_str(&format!("({}", value.items().count())),
                }
            }
            if statement.kind() != K::Tail {
                statements.push(line);
            }
        });
    }
    statements
}

/// What each instance means, however it is spelt.
pub fn meaning(text: &str) -> Vec<String> {
    let (document, mut instances) = (Document::parse(text), Vec::new());
    for placed in document.blocks() {
        document.for_each_statement(placed, |statement| {
            let Some(id) = statement.id() else { return };
            let mut records: Vec<Vec<String>> = statement
                .records()
                .map(|record| record.descendants().map(meaning_of_value).collect())
                .collect();
            records.sort();
            instances.push(format!("{id} {records:?}"));
        });
    }
    instances
}

fn meaning_of_value(value: Value<'_>) -> String {
    if let Some(text) = value.string() {
        return format!("{text:?}");
    }
    if matches!(value.kind(), K::List | K::Record) {
        return format!("({}", value.items().count());
    }
    match value.text().parse::<f64>() {
        Ok(number) => number.to_string(),
        Err(_) => value.text().to_uppercase(),
    }
}

pub const STEP: &str = r"ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('a pin'),'2;1');
FILE_NAME('pin.stp','2024-01-01',('me'),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('mechanical design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('P-1','pin \X2\00D8\X0\4','in C:\\work',(#2));
#4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#3));
#5=PRODUCT_DEFINITION_FORMATION('A','it''s new',#3);
/* geometry */
#6=CARTESIAN_POINT('origin',(0.,1.5,2.E-03));
#7=DIRECTION('',(0.,0.,1.));
#8=AXIS2_PLACEMENT_3D('',#6,#7,$);
#9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#10=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
ENDSEC;
END-ISO-10303-21;
";

pub const IFC: &str = r"ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'), '2;1');
FILE_NAME('wall.ifc', '2024-01-01', (''), (''), '', '', '');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1 = IFCCARTESIANPOINT((0., 0., 2.5));
#2 = IFCDIRECTION((0., 0., 1.));
#3 = IFCAXIS2PLACEMENT3D(#1, #2, $);
#4 = IFCLOCALPLACEMENT($, #3);

#5 = IFCWALL('0123456789ABCDEFabcdef', $, 'T\X2\00FC\X0\r', $, $, #4, $, $, .SOLIDWALL.);
#6 = IFCPROPERTYSINGLEVALUE('Width', $, IFCLENGTHMEASURE(2.E-01), $);
#7 = IFCSIUNIT(*, .LENGTHUNIT., $, .METRE.);
ENDSEC;
END-ISO-10303-21;
";

/// [`STEP`] with `wrong` in place of the first `right`.
#[track_caller]
pub fn slip(right: &str, wrong: &str) -> String {
    assert!(STEP.contains(right), "the sample has no `{right}`");
    STEP.replacen(right, wrong, 1)
}

/// One of the samples after at most `max_edits` random edits.
pub fn damaged_sample(max_edits: usize) -> impl Strategy<Value = String> {
    random::damaged_file(&[STEP, IFC], max_edits)
}

/// Shows the first few of the failures that a test has collected.
#[track_caller]
pub fn assert_none(failures: &[String]) {
    assert!(
        failures.is_empty(),
        "{} failures:\n{}",
        failures.len(),
        failures[..failures.len().min(8)].join("\n\n")
    );
}
