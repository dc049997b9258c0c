//! The EXPRESS rules that say what a check of meaning says.
//!
//! Only the check's finding is shown, and the names of these rules still cover it in settings and
//! directives.

use super::code::Code;

/// The rules that one fault breaks, in any of the published schemas.
#[derive(Debug, PartialEq)]
pub(crate) struct SameRules {
    /// The code that the rules are reported under.
    pub code: Code,
    pub names: &'static [&'static str],
}

const fn where_rules(names: &'static [&'static str]) -> SameRules {
    SameRules {
        code: Code::WhereRule,
        names,
    }
}

pub(crate) static CYCLE: SameRules = where_rules(&["product_definition_usage.wr1"]);

pub(crate) static LENGTH_UNIT: SameRules = SameRules {
    code: Code::GlobalRule,
    names: &["global_unit_assignment.wr1", "global_unit_assignment.wr2"],
};

/// It breaks on the usage that is placed.
pub(crate) static PLACEMENT: SameRules = SameRules {
    code: Code::GlobalRule,
    names: &["coordinated_assembly_and_shape.wr1"],
};

pub(crate) static LOOP: SameRules = where_rules(&["path.wr1", "edge_loop.wr1"]);

pub(crate) static CURVE_KNOTS: SameRules = where_rules(&[
    "b_spline_curve_with_knots.wr1",
    "b_spline_curve_with_knots.wr2",
]);

pub(crate) static SURFACE_KNOTS: SameRules = where_rules(&[
    "b_spline_surface_with_knots.wr1",
    "b_spline_surface_with_knots.wr2",
    "b_spline_surface_with_knots.wr3",
    "b_spline_surface_with_knots.wr4",
]);

pub(crate) static DIRECTION: SameRules =
    where_rules(&["direction.wr1", "ifcdirection.magnitudegreaterzero"]);

pub(crate) static AXES: SameRules = where_rules(&[
    "axis2_placement_3d.wr4",
    "ifcaxis2placement3d.wr4",
    "ifcaxis2placement3d.axistorefdirposition",
    "ifcaxis2placementlinear.wr2",
]);

pub(crate) static ZERO_SIZE: SameRules = where_rules(&[
    "positive_length_measure.wr1",
    "ifcpositivelengthmeasure.wr1",
]);

pub(crate) static NEGATIVE_SIZE: SameRules = where_rules(&[
    "positive_length_measure.wr1",
    "non_negative_length_measure.wr1",
    "ifcpositivelengthmeasure.wr1",
]);

/// Whether `name` is that of `rule`, or that of the entity or type whose rule it is.
pub(crate) fn names_rule(name: &str, rule: &str) -> bool {
    name == rule || rule.split_once('.').is_some_and(|(owner, _)| name == owner)
}

impl SameRules {
    /// Whether a directive with this name would have covered a finding of the rules.
    pub fn answer_to(&self, name: &str) -> bool {
        name == self.code.name() || self.names.iter().any(|rule| names_rule(name, rule))
    }
}
