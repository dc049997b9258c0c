//! Each fault of meaning, put into a real export, gives one new finding, at the fault.

use std::collections::BTreeSet;
use std::sync::Arc;

use part21_analysis::edits::{Reading, repairs};
use part21_analysis::{Code, Finding, ReportOptions, Snapshot};
use part21_syntax::{Cancel, Edit, Id, Span};
use part21_test_support::{rounds, shared};

use super::edited;

/// From Open CASCADE, ST-Developer, Solid Edge and Creo.
const EXPORTS: [&str; 4] = [
    "stepcode+stepcode/as1-oc-214.stp",
    "sparkfun+SparkFun-KiCad-Libraries/APA104-1010.stp",
    "sparkfun+SparkFun-KiCad-Libraries/Push_SMD_RA_4.5x3.4mm.stp",
    "sparkfun+SparkFun-KiCad-Libraries/SOT-583-3.stp",
];

/// The first of some ids that no export has.
const NEW: Id = Id(900_001);

struct Export {
    snapshot: Snapshot,
    random: fastrand::Rng,
}

/// The edits that make a fault, and the instance that its finding must be in.
type Fault = (Vec<Edit>, Id);

impl Export {
    fn is_a(&self, id: Id, entity: &str) -> bool {
        let entity = self.snapshot.layouts().unwrap().schema.entity_id(entity);
        let layout = self
            .snapshot
            .layout(self.snapshot.instance(id).unwrap().instance);
        layout
            .zip(entity)
            .is_some_and(|(it, entity)| it.is_a(entity))
    }

    fn all(&self, entity: &str) -> Vec<Id> {
        let ids = self.snapshot.instances().map(|it| it.instance.id);
        ids.filter(|&id| self.is_a(id, entity)).collect()
    }

    fn pick(&mut self, entity: &str, is_fit: impl Fn(&Export, Id) -> bool) -> Id {
        let mut ids = self.all(entity);
        self.random.shuffle(&mut ids);
        let id = ids.into_iter().find(|&id| is_fit(self, id));
        id.unwrap_or_else(|| panic!("no fitting {entity}"))
    }

    fn any(&mut self, entity: &str) -> Id {
        self.pick(entity, |_, _| true)
    }

    fn span(&self, id: Id, attribute: &str) -> Span {
        let instance = self.snapshot.instance(id).unwrap().instance;
        let layout = self.snapshot.layout(instance).unwrap();
        let mut slots = layout.fields().map(|(_, field)| &field.slot);
        let slot = slots.find(|slot| &*slot.name == attribute).unwrap();

        let owned = self.snapshot.read(id).unwrap();
        let value = layout.value(owned.get(), slot.attribute).unwrap();
        value.span().shifted(owned.base)
    }

    fn text(&self, id: Id, attribute: &str) -> String {
        let span = self.span(id, attribute);
        self.snapshot.buffer().slice(span).into_owned()
    }

    fn targets(&self, id: Id, attribute: &str) -> Vec<Id> {
        let text = self.text(id, attribute).replace(char::is_whitespace, "");
        text.split(['(', ',', ')']).filter_map(Id::parse).collect()
    }

    fn target(&self, id: Id, attribute: &str) -> Id {
        self.targets(id, attribute)[0]
    }

    fn users(&self, id: Id, entity: &str) -> Vec<Id> {
        let references = self.snapshot.references_to(id);
        let users =
            references.map(|(placed, it)| placed.facts().owner(it.span().start).unwrap().id);
        users.filter(|&user| self.is_a(user, entity)).collect()
    }

    fn set(&self, id: Id, attribute: &str, text: impl Into<String>) -> Edit {
        Edit::replace(self.span(id, attribute), text)
    }

    fn set_list(&self, id: Id, attribute: &str, members: &[Id]) -> Edit {
        let members: Vec<String> = members.iter().map(Id::to_string).collect();
        self.set(id, attribute, format!("({})", members.join(",")))
    }

    fn flip(&self, id: Id) -> Edit {
        let is_forward = self.text(id, "orientation") == ".T.";
        self.set(id, "orientation", if is_forward { ".F." } else { ".T." })
    }

    fn statement(&self, id: Id) -> Span {
        let owned = self.snapshot.read(id).unwrap();
        owned.get().span().shifted(owned.base)
    }

    fn add(&self, instances: String) -> Edit {
        let last = self.snapshot.instances().last().unwrap().instance.id;
        Edit::insert(self.statement(last).end, instances)
    }

    fn fault(&mut self, code: Code) -> Fault {
        match code {
            Code::AssemblyCycle => self.cycle(),
            Code::ShapeUnused => self.shape_cut_off(),
            Code::ShapeEmpty => self.no_geometry(),
            Code::UnitMissing => self.no_length_unit(),
            Code::UnitFactor => self.short_inch(),
            Code::PlacementReversed => self.reversed_placement(),
            Code::ShellOpen => self.lost_face(),
            Code::ShellOrientation => self.flipped_bound(),
            Code::LoopOpen => self.flipped_edge(),
            Code::SplineKnots => {
                let id = self.any("B_SPLINE_CURVE_WITH_KNOTS");
                let start = self.span(id, "knot_multiplicities").start;
                (vec![Edit::insert(start + 1, "1,")], id)
            }
            Code::DirectionZero => {
                let id = self.any("DIRECTION");
                (vec![self.set(id, "direction_ratios", "(0.,0.,0.)")], id)
            }
            Code::AxesParallel => {
                let id = self.pick("AXIS2_PLACEMENT_3D", |it, id| it.text(id, "axis") != "$");
                (
                    vec![self.set(id, "ref_direction", self.text(id, "axis"))],
                    id,
                )
            }
            Code::SizeNotPositive => self.negative_radius(),
            Code::ExternalFileMissing => {
                let file = format!(
                    "{NEW}=DOCUMENT_FILE('lost.stp','',$,#900002,'',$);#900002=DOCUMENT_TYPE('');\
                     #900003=DOCUMENT_REPRESENTATION_TYPE('digital',{NEW});"
                );
                (vec![self.add(file)], NEW)
            }
            Code::UnusedInstance => {
                let direction = self.any("DIRECTION");
                let vector = format!("{NEW}=VECTOR('',{direction},1.);");
                (vec![self.add(vector)], NEW)
            }
            _ => panic!("no fault for {code}"),
        }
    }

    fn negative_radius(&mut self) -> Fault {
        let circles = self.all("CIRCLE");
        if let Some(id) = self.random.choice(circles) {
            return (vec![Edit::insert(self.span(id, "radius").start, "-")], id);
        }

        // This export has only splines and planes.
        let id = self.any("PLANE");
        let axes = self.target(id, "position");
        let sphere = format!("{id}=SPHERICAL_SURFACE('',{axes},-2.);");
        (vec![Edit::replace(self.statement(id), sphere)], id)
    }

    fn cycle(&mut self) -> Fault {
        let usage = self.any("NEXT_ASSEMBLY_USAGE_OCCURRENCE");
        let parent = self.target(usage, "relating_product_definition");
        let child = self.target(usage, "related_product_definition");
        let back = format!("{NEW}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('x','','',{child},{parent},$);");
        (vec![self.add(back)], NEW)
    }

    /// Creo also lists each solid in the shape of an aspect, which readers follow as well.
    fn shape_cut_off(&mut self) -> Fault {
        let shape = self.any("ADVANCED_BREP_SHAPE_REPRESENTATION");
        let items = self.targets(shape, "items");
        let mut solids = self.all("SOLID_MODEL");
        solids.retain(|solid| items.contains(solid));

        let mut links = BTreeSet::new();
        for &solid in &solids {
            for holder in self.users(solid, "SHAPE_REPRESENTATION") {
                links.extend(self.users(holder, "SHAPE_REPRESENTATION_RELATIONSHIP"));
                links.extend(self.users(holder, "SHAPE_DEFINITION_REPRESENTATION"));
            }
        }
        links.retain(|&it| !self.is_a(it, "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"));

        let edits = links.iter().map(|&it| Edit::delete(self.statement(it)));
        (edits.collect(), solids[0])
    }

    /// Each shape keeps one placement, and the file only what the products and their shapes need.
    fn no_geometry(&mut self) -> Fault {
        let axes = self.any("AXIS2_PLACEMENT_3D");
        let mut pending = vec![axes];
        for entity in ["SHAPE_DEFINITION_REPRESENTATION", "PRODUCT_CATEGORY"] {
            pending.extend(self.all(entity));
        }

        let mut edits = Vec::new();
        let mut kept = BTreeSet::new();
        while let Some(id) = pending.pop() {
            if !kept.insert(id) {
                continue;
            }
            if self.is_a(id, "REPRESENTATION") {
                edits.push(self.set_list(id, "items", &[axes]));
                pending.push(self.target(id, "context_of_items"));
            } else {
                let owned = self.snapshot.read(id).unwrap();
                pending.extend(owned.get().descendants().filter_map(|it| it.id()));
            }
        }

        let ids = self.snapshot.instances().map(|it| it.instance.id);
        let dropped = ids.filter(|id| !kept.contains(id));
        edits.extend(dropped.map(|id| Edit::delete(self.statement(id))));
        let mut shapes = self.all("SHAPE_REPRESENTATION").into_iter();
        (edits, shapes.find(|id| kept.contains(id)).unwrap())
    }

    fn no_length_unit(&mut self) -> Fault {
        let shape = self.any("SHAPE_REPRESENTATION");
        let context = self.target(shape, "context_of_items");
        let mut units = self.targets(context, "units");
        units.retain(|&unit| !self.is_a(unit, "LENGTH_UNIT"));
        (vec![self.set_list(context, "units", &units)], context)
    }

    fn short_inch(&mut self) -> Fault {
        let unit = self.any("LENGTH_UNIT");
        let schema = &self.snapshot.layouts().unwrap().schema;
        let slots = schema.slots(schema.entity_id("CONVERSION_BASED_UNIT").unwrap());
        let dimensions = if slots[0].derived { "*" } else { "#900003" };

        let inch = format!(
            "{unit}=(CONVERSION_BASED_UNIT('INCH',{NEW})LENGTH_UNIT()NAMED_UNIT({dimensions}));\
             {NEW}=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),#900002);\
             #900002=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\
             #900003=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);"
        );
        (vec![Edit::replace(self.statement(unit), inch)], unit)
    }

    fn reversed_placement(&mut self) -> Fault {
        let placement = self.any("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION");
        let id = self.target(placement, "representation_relation");
        let edits = vec![
            self.set(id, "rep_1", self.text(id, "rep_2")),
            self.set(id, "rep_2", self.text(id, "rep_1")),
        ];
        (edits, id)
    }

    fn lost_face(&mut self) -> Fault {
        let shell = self.any("CLOSED_SHELL");
        let mut faces = self.targets(shell, "cfs_faces");
        faces.remove(self.random.usize(..faces.len()));
        (vec![self.set_list(shell, "cfs_faces", &faces)], shell)
    }

    fn flipped_bound(&mut self) -> Fault {
        let shell = self.any("CLOSED_SHELL");
        let faces = self.targets(shell, "cfs_faces");
        let face = self.random.choice(faces).unwrap();
        (vec![self.flip(self.target(face, "bounds"))], shell)
    }

    fn flipped_edge(&mut self) -> Fault {
        let id = self.pick("ORIENTED_EDGE", |it, id| {
            let edge = it.target(id, "edge_element");
            it.target(edge, "edge_start") != it.target(edge, "edge_end")
        });
        (vec![self.flip(id)], self.users(id, "EDGE_LOOP")[0])
    }
}

fn findings(snapshot: &Snapshot) -> Vec<Finding> {
    snapshot.look_for_files(&Cancel::default(), |name| Some(name.text.clone()));
    snapshot.findings(&ReportOptions {
        ungrouped: true,
        ..ReportOptions::default()
    })
}

/// The findings of `snapshot` that are not among `known`.
fn new_findings(snapshot: &Snapshot, known: &[Finding]) -> Vec<Finding> {
    let known: BTreeSet<_> = known.iter().map(|it| (it.code, it.instance)).collect();
    let mut found = findings(snapshot);
    found.retain(|it| !known.contains(&(it.code, it.instance)));
    found
}

#[test]
fn each_fault_is_one_finding_and_each_fix_ends_it() {
    const WITH_FIX: [Code; 6] = [
        Code::ShapeUnused,
        Code::UnitMissing,
        Code::UnitFactor,
        Code::PlacementReversed,
        Code::LoopOpen,
        Code::UnusedInstance,
    ];
    let Some(shared) = shared() else { return };
    let codes = Code::ALL.iter().filter(|it| it.is_of_meaning());

    for path in EXPORTS {
        let text = shared.read(format!("corpus/files/{path}"));
        let mut export = Export {
            snapshot: Snapshot::of(&text, Arc::default()),
            random: fastrand::Rng::with_seed(10303),
        };
        let in_editor = findings(&edited(&export.snapshot, &[]).for_editor());

        for &code in (0..rounds(2)).flat_map(|_| codes.clone()) {
            let (edits, instance) = export.fault(code);
            let mut faulty = edited(&export.snapshot, &edits);
            if code == Code::UnusedInstance {
                faulty = faulty.for_editor();
            }

            let found = new_findings(&faulty, &in_editor);
            let places: Vec<_> = found.iter().map(|it| (it.code, it.instance)).collect();
            assert_eq!(places, [(code, Some(instance))], "{path}: {found:#?}");

            let fixes = repairs(&faulty, &found[0], &Reading::Certain);
            assert_eq!(
                !fixes.is_empty(),
                WITH_FIX.contains(&code),
                "{path}: {code}"
            );
            for fix in fixes {
                let mended = edited(&faulty, &fix.edits);
                assert_eq!(new_findings(&mended, &in_editor), [], "{path}: {fix:?}");
                if let Code::LoopOpen | Code::PlacementReversed | Code::UnusedInstance = code {
                    assert!(mended.buffer().text() == text, "{path}: {fix:?}");
                }
            }
        }
    }
}
