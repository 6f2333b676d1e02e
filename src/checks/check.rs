//! The kinds of fault that an audit looks for.

/// A kind of fault that an audit looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Check {
    /// A curve bulges past its end points.
    MissingExtremum,
    /// A line is nearly horizontal or vertical.
    AlmostLevel,
    /// A join is neither smooth nor a corner.
    Kink,
    /// A segment is too short to see.
    ShortSegment,
    /// A point lies within a straight line.
    Collinear,
    /// The outline turns back on itself.
    Spike,
    /// The outline crosses itself.
    Crossing,
    /// A contour runs the wrong way round.
    WrongDirection,
    /// A point just misses a height that letters share.
    OffAlignment,
    /// A handle has no length, or is too long.
    BadHandle,
    /// A bowl has a flat spot.
    UnevenCurvature,
    /// The masters of a glyph in a designspace do not interpolate.
    IncompatibleMasters,
    /// A stem or a bar just misses the font's usual width.
    UnevenStem,
    /// A serif or another small part is nearly, but not quite, like its twins.
    UnevenPart,
    /// A bowl just misses the height at which the other bowls turn.
    OffOvershoot,
    /// The outline runs in steps, as pixels do.
    Staircase,
    /// A counter is too small to be meant.
    Pinhole,
    /// A stroke narrows to a neck.
    Pinch,
}

/// What a report says of a check.
pub(crate) struct Wording {
    pub check: Check,
    pub name: &'static str,
    pub meaning: &'static str,
}

const fn wording(check: Check, name: &'static str, meaning: &'static str) -> Wording {
    Wording { check, name, meaning }
}

impl Check {
    pub(crate) const ALL: [Wording; 18] = [
        wording(Self::MissingExtremum, "missing-extremum", "A curve bulges past its end points."),
        wording(Self::AlmostLevel, "almost-level", "A line is nearly horizontal or vertical."),
        wording(Self::Kink, "kink", "A join is neither smooth nor a corner."),
        wording(Self::ShortSegment, "short-segment", "A segment is too short to see."),
        wording(Self::Collinear, "collinear", "A point lies within a straight line."),
        wording(Self::Spike, "spike", "The outline turns back on itself."),
        wording(Self::Crossing, "crossing", "The outline crosses itself."),
        wording(Self::WrongDirection, "wrong-direction", "A contour runs the wrong way round."),
        wording(Self::OffAlignment, "off-alignment", "A point just misses a height that letters share."),
        wording(Self::BadHandle, "bad-handle", "A handle has no length, or is too long."),
        wording(Self::UnevenCurvature, "uneven-curvature", "A bowl has a flat spot."),
        wording(
            Self::IncompatibleMasters,
            "incompatible-masters",
            "The masters of a glyph in a designspace do not interpolate.",
        ),
        wording(Self::UnevenStem, "uneven-stem", "A stem or a bar just misses the font's usual width."),
        wording(
            Self::UnevenPart,
            "uneven-part",
            "A serif or another small part is nearly, but not quite, like its twins.",
        ),
        wording(Self::OffOvershoot, "off-overshoot", "A bowl just misses the height at which the other bowls turn."),
        wording(Self::Staircase, "staircase", "The outline runs in steps, as pixels do."),
        wording(Self::Pinhole, "pinhole", "A counter is too small to be meant."),
        wording(Self::Pinch, "pinch", "A stroke narrows to a neck."),
    ];

    /// Whether its findings lie at a place, and are not of a whole contour or glyph.
    pub(crate) fn has_place(self) -> bool {
        !matches!(self, Self::WrongDirection | Self::IncompatibleMasters)
    }

    /// What it finds, in one sentence.
    pub fn meaning(self) -> &'static str {
        Self::ALL[self as usize].meaning
    }

    /// Its name in reports, such as `missing-extremum`.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].name
    }
}
