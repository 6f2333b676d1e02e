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
}

impl Check {
    pub(crate) const ALL: [(Self, &str); 15] = [
        (Self::MissingExtremum, "missing-extremum"),
        (Self::AlmostLevel, "almost-level"),
        (Self::Kink, "kink"),
        (Self::ShortSegment, "short-segment"),
        (Self::Collinear, "collinear"),
        (Self::Spike, "spike"),
        (Self::Crossing, "crossing"),
        (Self::WrongDirection, "wrong-direction"),
        (Self::OffAlignment, "off-alignment"),
        (Self::BadHandle, "bad-handle"),
        (Self::UnevenCurvature, "uneven-curvature"),
        (Self::IncompatibleMasters, "incompatible-masters"),
        (Self::UnevenStem, "uneven-stem"),
        (Self::UnevenPart, "uneven-part"),
        (Self::OffOvershoot, "off-overshoot"),
    ];

    /// What it finds, in one sentence.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::MissingExtremum => "A curve bulges past its end points.",
            Self::AlmostLevel => "A line is nearly horizontal or vertical.",
            Self::Kink => "A join is neither smooth nor a corner.",
            Self::ShortSegment => "A segment is too short to see.",
            Self::Collinear => "A point lies within a straight line.",
            Self::Spike => "The outline turns back on itself.",
            Self::Crossing => "The outline crosses itself.",
            Self::WrongDirection => "A contour runs the wrong way round.",
            Self::OffAlignment => "A point just misses a height that letters share.",
            Self::BadHandle => "A handle has no length, or is too long.",
            Self::UnevenCurvature => "A bowl has a flat spot.",
            Self::IncompatibleMasters => "The masters of a glyph in a designspace do not interpolate.",
            Self::UnevenStem => "A stem or a bar just misses the font's usual width.",
            Self::UnevenPart => "A serif or another small part is nearly, but not quite, like its twins.",
            Self::OffOvershoot => "A bowl just misses the height at which the other bowls turn.",
        }
    }

    /// Its name in reports, such as `missing-extremum`.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}
