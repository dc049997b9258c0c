//! What some published rules find wrong, in our own words. The table is `sentences.txt`.

use std::sync::LazyLock;

use part21_schema::{Builtin, Schema};
use rustc_hash::FxHashMap;

const TABLE: &str = include_str!("sentences.txt");

/// Where a sentence names the instance or the value at fault.
const SUBJECT: &str = "{}";

struct Sentence {
    /// The short names of the schemas that it is true of, with spaces between them.
    schemas: &'static str,
    text: &'static str,
}

/// By the name of the rule.
static SENTENCES: LazyLock<FxHashMap<&str, Vec<Sentence>>> = LazyLock::new(|| {
    let mut sentences: FxHashMap<&str, Vec<Sentence>> = FxHashMap::default();
    let mut schemas = "";
    for line in TABLE.lines().filter(|line| !line.starts_with('#')) {
        if let Some(heading) = line.strip_prefix('[') {
            schemas = heading.trim_end_matches(']');
        } else if let Some((rule, text)) = line.split_once(": ") {
            sentences
                .entry(rule)
                .or_default()
                .push(Sentence { schemas, text });
        }
    }
    sentences
});

/// What it means that `subject`, or with `None` the file as a whole, breaks a rule.
pub(super) fn of(schema: &Schema, rule: &str, subject: Option<&str>) -> Option<String> {
    let sentence = SENTENCES.get(rule)?.iter().find(|sentence| {
        sentence.text.contains(SUBJECT) == subject.is_some() && sentence.is_for(schema)
    })?;
    Some(sentence.text.replace(SUBJECT, subject.unwrap_or_default()))
}

impl Sentence {
    fn is_for(&self, schema: &Schema) -> bool {
        let mut namesakes = Builtin::ALL
            .iter()
            .filter(|builtin| builtin.schema_name() == schema.name());
        namesakes.any(|builtin| {
            self.schemas
                .split(' ')
                .any(|name| name == builtin.short_name())
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use part21_rules::{Program, RuleKind};
    use part21_schema::compile;
    use part21_test_support::shared;

    use super::*;

    const MOST_FAILED: usize = 30;

    fn has_sentence(schema: &Schema, rule: &str) -> bool {
        of(schema, rule, Some("#1"))
            .or(of(schema, rule, None))
            .is_some()
    }

    #[test]
    fn a_sentence_goes_only_with_its_schemas_and_its_kind_of_subject() {
        let [ap214, ap242] = [Builtin::Ap214, Builtin::Ap242e1].map(Builtin::schema);
        let own = compile("SCHEMA own; END_SCHEMA;").unwrap().remove(0);

        let expected = "#7 has more than one outer boundary";
        assert_eq!(of(&ap214, "face.wr2", Some("#7")).unwrap(), expected);
        assert_eq!(of(&ap214, "face.wr2", None), None);
        assert_eq!(of(&own, "face.wr2", Some("#7")), None);
        assert_ne!(
            of(&ap214, "camera_model_d3.wr1", Some("#7")),
            of(&ap242, "camera_model_d3.wr1", Some("#7"))
        );
    }

    #[test]
    fn the_rules_that_fail_most_in_the_corpus_have_one() {
        let mut totals: BTreeMap<&str, usize> = BTreeMap::new();
        let mut failures = Vec::new();
        for line in include_str!("../../tests/rules_fixture/corpus-failures.txt").lines() {
            let (title, rest) = line.split_once(": ").unwrap();
            let (rule, count) = rest.split_once(' ').unwrap();
            *totals.entry(rule).or_default() += count.parse::<usize>().unwrap();
            failures.push((title, rule));
        }
        let mut counts: Vec<usize> = totals.values().copied().collect();
        counts.sort_unstable();
        let least = counts[counts.len() - MOST_FAILED];

        for (title, rule) in failures {
            let builtin = Builtin::ALL.iter().find(|it| it.title() == title).unwrap();
            let is_covered = totals[rule] < least || has_sentence(&builtin.schema(), rule);
            assert!(is_covered, "{title}: {rule}");
        }
    }

    #[test]
    fn each_is_for_a_published_rule_and_the_global_rules_of_ap203_and_pdm_have_one() {
        let Some(shared) = shared() else { return };

        let mut published = BTreeSet::new();
        for (short_name, file) in [
            ("ap203e1", "ap203e1"),
            ("ap203e2", "ap203e2"),
            ("ap209", "ap209e2"),
            ("ap214", "ap214e3"),
            ("ap239-mim", "ap239_mim"),
            ("ap242", "ap242e1"),
            ("ap242", "ap242e3"),
            ("pdm", "pdm12"),
            ("ifc2x3", "ifc2x3"),
            ("ifc4", "ifc4"),
            ("ifc4x3", "ifc4x3"),
        ] {
            let schema = compile(&shared.read(format!("schemas/{file}.exp")))
                .unwrap()
                .remove(0);
            let program = Program::new(schema.into()).unwrap();
            for rule in program.rules() {
                if rule.kind == RuleKind::Global && matches!(short_name, "ap203e1" | "pdm") {
                    let sentence = of(program.schema(), &rule.name, Some("#1"));
                    assert!(sentence.is_some(), "{short_name}: {}", rule.name);
                }
                published.insert(format!("{short_name}: {}", rule.name));
            }
        }

        for (rule, sentences) in SENTENCES.iter() {
            for schema in sentences.iter().flat_map(|it| it.schemas.split(' ')) {
                assert!(
                    published.contains(&format!("{schema}: {rule}")),
                    "{schema}: {rule}"
                );
            }
        }
    }
}
