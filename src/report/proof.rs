//! What the HTML and SVG reports show: figures for every glyph, and outlines for many.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use kurbo::{BezPath, Point};
use serde::Serialize;

use super::Report;
use super::audit::{Audit, AxisValues};
use super::overview::Overview;
use crate::checks::check::Check;
use crate::font::VariationAxis;
use crate::outline::overlap::Overlaps;
use crate::outline::{Kind, Outline};

/// Glyphs drawn beside their figures, for a page or a proof sheet.
#[derive(Default, Serialize)]
pub struct Proof {
    pub(crate) font: String,
    pub(crate) em: u16,
    pub(crate) ascent: i16,
    pub(crate) descent: i16,
    pub(crate) tolerance: Option<f64>,
    /// What the page says above the glyphs.
    pub overview: Overview,
    /// Worst first.
    pub(crate) rows: Vec<Row>,
    pub(crate) drawings: Vec<Drawing>,
    pub(crate) characters: Vec<(u32, usize)>,
    /// What each check finds, by its name.
    pub(crate) meanings: BTreeMap<&'static str, &'static str>,
    /// How the first and the second font vary.
    pub(crate) variations: Vec<Variations>,
    /// The first and the second font as web fonts in Base64, if the page is to set text in them.
    pub(crate) files: Vec<String>,
    /// The characters that the second of those has.
    pub(crate) coverage: Vec<u32>,
    /// What there is to see of the pages, if the font was revived from some.
    pub(crate) pictures: Option<super::pictures::Pictures>,
    /// The glyphs that the user asked for.
    #[serde(skip)]
    pub(crate) wanted: Vec<usize>,
}

/// The most bytes of the two font files that a page holds.
const MOST_FILE_BYTES: usize = 24 << 20;

impl Proof {
    /// Adds the two web fonts and the characters of the second, unless they are too large for a page.
    pub(crate) fn with_web_fonts(mut self, before: &[u8], after: &[u8], coverage: Vec<u32>) -> Self {
        if before.len() + after.len() <= MOST_FILE_BYTES {
            self.files = vec![STANDARD.encode(before), STANDARD.encode(after)];
            self.coverage = coverage;
        }
        self
    }
}

#[derive(Serialize)]
pub(crate) struct Variations {
    pub axes: Vec<VariationAxis>,
    /// For each region and axis: the start, the peak and the end.
    pub regions: Vec<Vec<[f64; 3]>>,
}

/// What one region adds to a drawing.
#[derive(Serialize)]
pub(crate) struct DrawnDelta {
    pub region: usize,
    pub path: String,
    pub advance: f64,
}

#[derive(Default)]
pub(crate) struct Row {
    pub id: usize,
    pub name: String,
    pub character: Option<u32>,
    pub points: [usize; 2],
    /// The largest error, or in an audit the number of findings.
    pub score: f64,
    pub at: Option<[f64; 2]>,
    pub remark: String,
    pub location: Option<BTreeMap<String, f64>>,
}

/// As an array, which halves the size of a large report.
impl Serialize for Row {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (
            self.id,
            &self.name,
            self.character,
            self.points[0],
            self.points[1],
            self.score,
            self.at,
            &self.remark,
            &self.location,
        )
            .serialize(serializer)
    }
}

/// Outlines as SVG path data, in the first font's units.
#[derive(Serialize)]
pub(crate) struct Drawing {
    pub id: usize,
    pub before: Option<String>,
    pub after: String,
    pub advances: [f64; 2],
    /// Each has its x, its y, and its master unless that is the default.
    pub findings: Vec<(Check, f64, f64, Option<AxisValues>)>,
    /// For `before` and for `after`.
    pub deltas: [Vec<DrawnDelta>; 2],
}

/// A path as the reports give it: SVG data with absolute commands, to two decimals.
pub fn path_data(path: &BezPath) -> String {
    self::path(&Outline::from_path(path))
}

pub(crate) fn path(outline: &Outline) -> String {
    let mut data = String::new();
    let mut put = |verb: char, points: &[Point]| {
        data.push(verb);
        for (index, value) in points.iter().flat_map(|p| [p.x, p.y]).enumerate() {
            let _ = write!(data, "{}{}", if index > 0 { " " } else { "" }, (value * 100.0).round() / 100.0 + 0.0);
        }
    };
    for contour in &outline.contours {
        put('M', &[contour[0].start()]);
        for seg in contour {
            match seg.kind {
                Kind::Line => put('L', &[seg.end()]),
                Kind::Quad => put('Q', &[seg.start().lerp(seg.p[1], 1.5), seg.end()]),
                Kind::Cubic => put('C', &seg.p[1..]),
            }
        }
        put('Z', &[]);
    }
    data
}

fn worst_first(mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort_by(|a, b| b.score.total_cmp(&a.score).then((a.points[1] == 0).cmp(&(b.points[1] == 0))));
    rows
}

impl Report {
    pub(crate) fn rows(&self) -> Vec<Row> {
        let row = |glyph: &super::GlyphReport| {
            let remarks = [
                glyph.intended_change.map(|change| format!("retouched by {change} ‰")),
                glyph.location().map(|location| format!("worst at {location}")),
                glyph.fallback.then(|| "fallback".into()),
                (glyph.overlaps != Overlaps::None).then(|| format!("overlaps {:?}", glyph.overlaps).to_lowercase()),
            ];
            let (points, remark) = (
                [glyph.points_before, glyph.points_after],
                remarks.into_iter().flatten().collect::<Vec<_>>().join(", "),
            );
            Row {
                id: glyph.id,
                name: glyph.name.clone(),
                character: None,
                points,
                score: glyph.max_error,
                at: glyph.max_error_at,
                remark,
                location: glyph.worst_location.clone(),
            }
        };
        worst_first(self.glyphs.iter().map(row).collect())
    }
}

impl Audit<'_> {
    pub(crate) fn rows(&self) -> Vec<Row> {
        let row = |g: &super::audit::GlyphAudit| Row {
            id: g.id,
            name: g.name.into(),
            points: [g.points; 2],
            score: g.findings as f64,
            ..Row::default()
        };
        let mut rows: Vec<Row> = self.glyphs.iter().map(row).collect();
        let checks = |findings: &[super::Finding]| {
            let checks = BTreeSet::from_iter(findings.iter().map(|finding| finding.check));
            Vec::from_iter(checks.into_iter().map(Check::name)).join(", ")
        };
        let index = |id: usize| self.glyphs.partition_point(|glyph| glyph.id < id);
        for group in self.findings.chunk_by(|a, b| a.id == b.id) {
            rows[index(group[0].id)].remark = checks(group);
        }
        for group in self.new_findings.iter().flat_map(|news| news.chunk_by(|a, b| a.id == b.id)) {
            rows[index(group[0].id)].remark += &format!("; new: {}", checks(group));
        }
        worst_first(rows)
    }
}
