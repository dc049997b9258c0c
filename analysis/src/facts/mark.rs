//! The one byte that is kept of an instance's values: whether they can be read, and as much of them
//! as spares the checks of topology and of placements parsing it again.

/// A ratio that is so much smaller than the largest is rounding noise.
pub(crate) const NOISE: f64 = 1e-12;

/// What it says of a sound instance depends on the instance's [role](crate::layout::shape::ShapeRole).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark(u8);

impl Mark {
    /// Of an instance that is [`Health::Faulty`](super::Health::Faulty).
    pub const FAULTY: Mark = Mark(0xFE);

    /// Of one that is [`Health::Opaque`](super::Health::Opaque).
    pub const OPAQUE: Mark = Mark(0xFF);

    /// Of a sound instance with nothing to keep, such as a direction that is zero or flat.
    pub const NONE: Mark = Mark(0);

    /// Of an instance whose orientation is `.T.`.
    pub const FORWARD: Mark = Mark(1);

    /// Of an instance whose orientation is `.F.`.
    pub const BACKWARD: Mark = Mark(2);

    /// The signs of a direction's ratios in six bits, the same for its opposite. Parallel
    /// directions have the same mark, and perpendicular ones never do.
    pub fn of_direction(ratios: [f64; 3]) -> Mark {
        let largest = ratios.iter().fold(0.0, |max, it| it.abs().max(max));
        let mut first_is_negative = None;
        let mut signs = 0;

        for ratio in ratios {
            signs <<= 2;
            if ratio.abs() > largest * NOISE {
                let is_negative = ratio < 0.0;
                let is_like_first = *first_is_negative.get_or_insert(is_negative) == is_negative;
                signs |= if is_like_first { 0b01 } else { 0b10 };
            }
        }
        Mark(signs)
    }
}
