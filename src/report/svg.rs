//! A proof sheet: glyphs over their sources, with their points and handles.

use std::fmt::Write;

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape};

use super::html::escape;
use super::proof::{Drawing, Proof, Row};

/// The glyphs on a sheet, unless the user chose them.
const WORST: usize = 20;
const COLUMNS: usize = 5;
const CELL: f64 = 300.0;
const HEAD: f64 = 64.0;
const CAPTION: f64 = 44.0;

const STYLE: &str = "text{font:13px sans-serif;fill:#1d2430}.title{font-size:20px;font-weight:bold}.faint{fill:#5b6575}\
.before{fill:none;stroke:#e08a1e;stroke-width:1.6}.after{fill:#1d243012;stroke:#1d2430}.handle{fill:none;stroke:#2f6fde;stroke-width:.6}\
.on{fill:#1d2430}.off{fill:#fff;stroke:#2f6fde}.mark{fill:none;stroke:#c81e4b;stroke-width:1.6}";

pub(crate) fn sheet(proof: &Proof) -> String {
    let ids: Vec<usize> = if proof.wanted.is_empty() {
        proof.rows.iter().take(WORST).map(|row| row.id).collect()
    } else {
        proof.wanted.clone()
    };
    let find = |id: &usize| {
        proof.rows.iter().find(|row| row.id == *id).zip(proof.drawings.iter().find(|drawing| drawing.id == *id))
    };
    let glyphs: Vec<(&Row, &Drawing)> = ids.iter().take(proof.drawings.len()).filter_map(find).collect();
    let (width, height) =
        (CELL * glyphs.len().clamp(3, COLUMNS) as f64, HEAD + (CELL + CAPTION) * glyphs.len().div_ceil(COLUMNS) as f64);
    let partial = if glyphs.len() < ids.len() {
        format!(" The sheet has room for {} of the {} glyphs.", glyphs.len(), ids.len())
    } else {
        String::new()
    };
    let key = if proof.overview.kind == "Audit" {
        "Rings mark findings."
    } else {
        "Orange is the source; a ring marks the largest error."
    };
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <text class=\"title\" x=\"16\" y=\"30\">{}</text>\n<text class=\"faint\" x=\"16\" y=\"52\">{} {key}{partial}</text>\n",
        escape(&proof.font),
        escape(&proof.overview.verdict),
    );
    for (index, (row, drawing)) in glyphs.into_iter().enumerate() {
        let corner = Point::new(CELL * (index % COLUMNS) as f64, HEAD + (CELL + CAPTION) * (index / COLUMNS) as f64);
        // Writing to a string cannot fail.
        let _ = cell(&mut svg, corner, row, drawing);
    }
    svg + "</svg>\n"
}

fn cell(svg: &mut String, corner: Point, row: &Row, drawing: &Drawing) -> std::fmt::Result {
    let [before, after] = [drawing.before.as_deref(), Some(&drawing.after)]
        .map(|data| BezPath::from_svg(data.unwrap_or("")).unwrap_or_default());
    let bounds = [&before, &after]
        .into_iter()
        .filter(|path| !path.is_empty())
        .map(Shape::bounding_box)
        .reduce(|a, b| a.union(b))
        .unwrap_or(Rect::ZERO);
    let scale = (CELL - 40.0) / bounds.size().max_side().max(1.0);
    let place = Affine::translate(-bounds.center().to_vec2())
        .then_scale_non_uniform(scale, -scale)
        .then_translate(corner.to_vec2() + kurbo::Vec2::splat(CELL / 2.0));
    let tidy = |p: Point| ((place * p).to_vec2() * 100.0).round().to_point();
    let dot = |svg: &mut String, class: &str, p: Point, radius: f64| {
        write!(
            svg,
            "<circle class=\"{class}\" cx=\"{}\" cy=\"{}\" r=\"{radius}\"/>",
            tidy(p).x / 100.0,
            tidy(p).y / 100.0
        )
    };
    let [a, b, c, d, e, f] = place.as_coeffs();
    let shape = |svg: &mut String, class: &str, data: &str| {
        write!(
            svg,
            "<path class=\"{class}\" transform=\"matrix({a:.5} {b} {c} {d:.5} {e:.2} {f:.2})\" vector-effect=\"non-scaling-stroke\" d=\"{data}\"/>"
        )
    };
    shape(svg, "before", drawing.before.as_deref().unwrap_or(""))?;
    shape(svg, "after", &drawing.after)?;
    let mut at = Point::ZERO;
    for element in after.elements() {
        let handles = match *element {
            PathEl::CurveTo(first, second, end) => vec![(at, first), (end, second)],
            PathEl::QuadTo(control, end) => vec![(at, control), (end, control)],
            _ => vec![],
        };
        for (node, handle) in handles {
            shape(svg, "handle", &format!("M{} {}L{} {}", node.x, node.y, handle.x, handle.y))?;
            dot(svg, "off", handle, 1.6)?;
        }
        at = element.end_point().unwrap_or(at);
        dot(svg, "on", at, 2.2)?;
    }
    let marks = if drawing.before.is_some() {
        Vec::from_iter(row.at.map(|[x, y]| (x, y)))
    } else {
        drawing.findings.iter().map(|f| (f.1, f.2)).collect()
    };
    marks.into_iter().try_for_each(|mark| dot(svg, "mark", mark.into(), 8.0))?;
    let figures = match drawing.before {
        Some(_) => format!("{} → {} points, error {:.2} ‰", row.points[0], row.points[1], row.score),
        None => format!("{} points, {} findings", row.points[0], row.score),
    };
    let (x, y, name) = (corner.x + 16.0, corner.y + CELL + 10.0, escape(&row.name));
    writeln!(
        svg,
        "<text x=\"{x}\" y=\"{y}\">{name}</text><text class=\"faint\" x=\"{x}\" y=\"{}\">{figures}</text>",
        y + 18.0
    )
}
