//! A file that is written anew is the same, and with one value changed it differs in just that.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use part21_analysis::Snapshot;
use part21_analysis::diff::{self, ChangeKind, Diff};
use part21_syntax::{Edit, Id, Parser, Span, SyntaxKind as K};
use part21_test_support::{check_property, rounds, shared};
use proptest::prelude::any;

use crate::report::change_line;
use crate::samples::{self, open};
use crate::scramble::{can_scramble, scramble};

/// The largest real file of a usual run, in bytes. It grows with the number of rounds.
const MAX_SIZE: u32 = 25_000;

/// The same for assemblies and buildings, of which few are that small.
const MAX_ASSEMBLY_SIZE: u32 = 150_000;

/// What no file has, so that the instance that gets it can be told from all others.
const FRESH_NUMBER: u32 = 987_654_321;

/// A number, string or enumeration value of an instance.
struct Scalar {
    id: Id,
    kind: K,
    span: Span,
    /// As a difference gives it.
    text: String,
}

fn scalars(snapshot: &Snapshot) -> Vec<Scalar> {
    let mut scalars = Vec::new();
    Parser::for_each(&snapshot.buffer().text(), |statement| {
        let Some(id) = statement.id() else { return };
        for value in statement.descendants() {
            let text = match value.kind() {
                K::String => format!("'{}'", value.string().unwrap().replace('\'', "''")),
                K::Integer | K::Real | K::Enumeration => value.text().into_owned(),
                _ => continue,
            };
            let (kind, span) = (value.kind(), value.span());
            scalars.push(Scalar {
                id,
                kind,
                span,
                text,
            });
        }
    });
    scalars
}

fn fresh_value(kind: K, number: u32) -> String {
    match kind {
        K::String => format!("'{number}'"),
        K::Enumeration => format!(".V{number}."),
        K::Integer => number.to_string(),
        _ => format!("{number}.5"),
    }
}

/// Compares a file with a copy that has been edited and then written anew.
fn compare_edited(old: &Snapshot, edits: &[Edit], seed: u64) -> (Diff, impl Fn(Id) -> Id + use<>) {
    let edited = open(&Edit::apply_all(&old.buffer().text(), edits));
    let scrambled = scramble(&edited, seed);
    let diff = diff::compare(old, &open(&scrambled.text));
    (diff, move |id| scrambled.ids[&id])
}

fn replace(scalar: &Scalar, text: String) -> Edit {
    let span = scalar.span;
    Edit { span, text }
}

/// Checks that so many instances have changed, each in one value, and that nothing else has.
#[track_caller]
fn assert_changed(diff: &Diff, count: usize, context: &str) {
    let is_single =
        |change: &diff::Change| change.kind == ChangeKind::Changed && change.attributes.len() == 1;
    let lines: Vec<String> = diff.instances.iter().take(9).map(change_line).collect();
    assert!(
        diff.instances.len() == count
            && diff.instances.iter().all(is_single)
            && diff.statements.is_empty()
            && diff.added_count + diff.removed_count == 0,
        "{context}: {lines:#?} {:?}",
        diff.products
    );
}

fn check(name: &str, old: &Snapshot, seed: u64) {
    let (diff, _) = compare_edited(old, &[], seed);
    assert_changed(&diff, 0, name);
    assert!(diff.is_same(), "{name}");

    let scalars = scalars(old);
    let mut rng = Rng::with_seed(seed);
    let Some(scalar) = rng.choice(&scalars) else {
        return;
    };
    let context = format!("{name}, {} in {}", scalar.text, scalar.id);

    let value = fresh_value(scalar.kind, FRESH_NUMBER);
    let (diff, new_id) = compare_edited(old, &[replace(scalar, value)], seed);
    assert_changed(&diff, 1, &context);

    let change = &diff.instances[0];
    let attribute = &change.attributes[0];
    let [was, is] = [&attribute.old, &attribute.new].map(|it| &it.as_ref().unwrap().text);
    assert_eq!(change.new.unwrap().id, Some(new_id(scalar.id)), "{context}");
    let digits = FRESH_NUMBER.to_string();
    assert!(is.replace('.', "").contains(&digits), "{context}: {is}");

    // The old instance may be a twin, with another spelling.
    if change.old.unwrap().id == Some(scalar.id) {
        assert!(was.contains(&scalar.text), "{context}: {was}");
    }

    check_borrowed_value(old, scalar, &scalars, seed, &context);
    check_several_values(name, old, &scalars, seed);
}

/// A value that another instance has may make a new twin.
fn check_borrowed_value(old: &Snapshot, scalar: &Scalar, all: &[Scalar], seed: u64, context: &str) {
    let is_other = |other: &&Scalar| match (other.text.parse::<f64>(), scalar.text.parse()) {
        (Ok(other), Ok(own)) => other != own,
        _ => !other.text.eq_ignore_ascii_case(&scalar.text),
    };
    let others = all.iter().filter(|other| other.kind == scalar.kind);
    let Some(other) = Rng::with_seed(seed).choice(others.filter(is_other).collect::<Vec<_>>())
    else {
        return;
    };

    let value = old.buffer().slice(other.span).into_owned();
    let (diff, _) = compare_edited(old, &[replace(scalar, value)], seed);
    assert_changed(&diff, 1, &format!("{context} to {}", other.text));
}

/// Only reals change here, since a product with all its names changed is another product.
fn check_several_values(name: &str, old: &Snapshot, scalars: &[Scalar], seed: u64) {
    const MAX_CHANGES: usize = 6;

    let reals = scalars.iter().filter(|scalar| scalar.kind == K::Real);
    let mut chosen = Rng::with_seed(seed).choose_multiple(reals, MAX_CHANGES);
    chosen.sort_by_key(|scalar| scalar.span.start);
    chosen.dedup_by_key(|scalar| scalar.id);

    let numbered = chosen.iter().zip(FRESH_NUMBER..);
    let edits = numbered.map(|(scalar, number)| replace(scalar, fresh_value(K::Real, number)));
    let (diff, _) = compare_edited(old, &edits.collect::<Vec<_>>(), seed);

    let ids: Vec<Id> = chosen.iter().map(|scalar| scalar.id).collect();
    assert_changed(&diff, chosen.len(), &format!("{name}, {ids:?}"));
}

/// Those in a folder and below it that can be written anew, with their paths.
fn files_in(folder: &Path, max_size: u32) -> Vec<(String, Snapshot)> {
    let entries = std::fs::read_dir(folder).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();

    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            files.extend(files_in(&path, max_size));
        } else if path.metadata().unwrap().len() <= max_size.into() {
            let snapshot = open(&String::from_utf8_lossy(&std::fs::read(&path).unwrap()));
            if can_scramble(&snapshot) {
                files.push((path.display().to_string(), snapshot));
            }
        }
    }
    files
}

#[test]
fn on_the_samples() {
    let samples = [samples::step(), samples::arm(), samples::ifc()].map(|text| open(&text));
    check_property(30, (0..samples.len(), any::<u64>()), |(index, seed)| {
        check(&format!("sample {index}"), &samples[index], seed);
    });
}

#[test]
fn on_the_fixtures() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let files = files_in(&folder, MAX_SIZE);
    assert!(files.len() >= 20, "{}", files.len());

    check_property(60, (0..files.len(), any::<u64>()), |(index, seed)| {
        check(&files[index].0, &files[index].1, seed);
    });
}

/// Each file gets at least one seed, and with more rounds the small ones get many.
#[test]
fn on_real_files() {
    let Some(shared) = shared() else { return };
    let files = files_in(&shared.path("corpus/files"), rounds(MAX_SIZE));
    assert!(files.len() >= 40, "{}", files.len());

    let mut rng = Rng::with_seed(rounds(1).into());
    let mut cases = 0;
    for (name, snapshot) in &files {
        let seeds = rounds(MAX_SIZE) / 10 / snapshot.buffer().len();
        for _ in 0..seeds.clamp(1, rounds(1)) {
            let seed = rng.u64(..);
            check(&format!("{name}, seed {seed}"), snapshot, seed);
            cases += 1;
        }
    }
    println!("{cases} cases in {} files", files.len());
}

/// Their repeated parts and usages are where a wrong pair is likeliest.
#[test]
fn on_larger_real_assemblies() {
    let Some(shared) = shared() else { return };
    let mut files = files_in(&shared.path("corpus/files"), MAX_ASSEMBLY_SIZE);
    files.retain(|(_, snapshot)| {
        let mut products = snapshot.product_tree().nodes();
        snapshot.buffer().len() > MAX_SIZE && products.any(|it| it.components().len() > 1)
    });
    assert!(files.len() >= 5, "{}", files.len());

    let mut rng = Rng::with_seed(rounds(1).into());
    for (name, snapshot) in &files {
        let seed = rng.u64(..);
        check(&format!("{name}, seed {seed}"), snapshot, seed);
    }
    println!("{} files", files.len());
}
