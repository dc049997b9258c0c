//! Documents for the tests, and what is compared between two versions of one.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use part21_analysis::edits::{Action, quick_fixes};
use part21_analysis::{
    AgreedCategory, Code, Config, Finding, Recommendations, ReportOptions, Severity, Snapshot,
};
use part21_syntax::{Document, Edit, Id, Span, SyntaxKind as K};

pub const PROFILES: [&str; 6] = ["ap203e1", "pdm", "ap214", "ap242", "ap239-arm", "ap239-mim"];

/// A fragment in the schema's encoding, from items between semicolons:
///
/// - `detail: 1 2` is a category with the products #1 and #2, and `part` one with none. Their ids run from #10.
/// - `10>11` makes #11 a sub-category of #10. These ids run from #30.
/// - `3` is a product in no category, and `1 has 2` an assembly usage.
pub fn graph(schema: &str, items: &str) -> String {
    let is_arm = schema == "ap239-arm";
    let (mut products, mut lines) = (BTreeSet::new(), Vec::new());
    let (mut categories, mut links) = (10.., 30..);
    for item in items
        .split(';')
        .map(str::trim)
        .filter(|item| !item.is_empty())
    {
        if let Some((parent, child)) = item.split_once('>') {
            let entity = if is_arm {
                "HIERARCHY("
            } else {
                "RELATIONSHIP('','',"
            };
            lines.push(format!(
                "#{}=PRODUCT_CATEGORY_{entity}#{parent},#{child});",
                links.next().unwrap()
            ));
        } else if let Some((parent, child)) = item.split_once(" has ") {
            products.extend([parent, child]);
            lines.extend((!is_arm).then(|| usage(parent, child)));
        } else if item.parse::<u8>().is_ok() {
            products.insert(item);
        } else {
            let (id, (name, members)) = (
                categories.next().unwrap(),
                item.split_once(':').unwrap_or((item, "")),
            );
            products.extend(members.split_whitespace());
            let list = members
                .split_whitespace()
                .map(|member| format!("#{member}"))
                .collect::<Vec<_>>()
                .join(",");
            lines.push(match (is_arm, list.is_empty()) {
                (true, _) => format!("#{id}=PRODUCT_CATEGORY($,'{name}',$);"),
                (false, true) => format!("#{id}=PRODUCT_CATEGORY('{name}',$);"),
                (false, false) => {
                    format!("#{id}=PRODUCT_RELATED_PRODUCT_CATEGORY('{name}',$,({list}));")
                }
            });
            if is_arm && !list.is_empty() {
                lines.push(format!(
                    "#{}=PRODUCT_CATEGORY_ASSIGNMENT(#{id},({list}));",
                    id + 10
                ));
            }
        }
    }
    let product = |id: &&str| match is_arm {
        true => format!("#{id}=PART('/IGNORE','p{id}',$);"),
        false => format!("#{id}=PRODUCT('{id}','p{id}','',(#9));"),
    };
    fragment(
        schema,
        &products
            .iter()
            .map(product)
            .chain(lines)
            .collect::<Vec<_>>()
            .join("\n"),
    )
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
    format!("/* part21: schema={schema} */\n{context}{data}\n")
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

/// The quick fixes without the two waivers.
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
    faults(before)
        .iter()
        .for_each(|finding| *known.entry((finding.code, finding.instance)).or_default() += 1);
    let is_new = |finding: &Finding| {
        let count = known.entry((finding.code, finding.instance)).or_default();
        std::mem::replace(count, count.saturating_sub(1)) == 0
    };
    faults(after).into_iter().filter(is_new).collect()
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

/// Each statement's tokens as written, with its ids replaced by the order in which they first appear.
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
            statements.extend((statement.kind() != K::Tail).then_some(line));
        });
    }
    statements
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

/// One of the samples with up to `most` random slips.
pub fn mangled(rng: &mut fastrand::Rng, most: usize) -> String {
    const PIECES: [&str; 26] = [
        "'", "/*", "*/", ";", "(", ")", ",", " ", "  ", "\n", "\n\n\n", "\r\n", "\r", "\t", "\\",
        "#", "=", "é", "🔧", "\u{FFFD}", "\u{A0}", "/* c */", "a", "1", ".", "\"",
    ];
    let mut text = [STEP, IFC][rng.usize(..2)].replace(
        '\n',
        ["\n", "\n", "\r\n", "\r", "\r\r\n", ""][rng.usize(..6)],
    );
    for _ in 0..rng.usize(..=most) {
        let bounds: Vec<usize> = text.char_indices().map(|(at, _)| at).collect();
        let start = rng.usize(..bounds.len());
        let end = (start + [0, 0, 0, 1, 1, 5][rng.usize(..6)]).min(bounds.len() - 1);
        text.replace_range(
            bounds[start]..bounds[end],
            if rng.u8(..4) == 0 {
                ""
            } else {
                PIECES[rng.usize(..26)]
            },
        );
    }
    text
}

/// How many times a property is tried; `PART21_ROUNDS` multiplies it.
pub fn rounds(usual: usize) -> usize {
    usual * std::env::var("PART21_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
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
