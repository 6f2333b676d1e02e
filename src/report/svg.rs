//! A proof sheet: each source, and beside it the result drawn over it, with their points and handles.

use std::fmt::Write;

use kurbo::{Affine, BezPath, ParamCurve, PathEl, PathSeg, Point, Rect, Shape, Vec2};

use super::html::escape;
use super::proof::{Drawing, Proof, Row};

/// The glyphs on a sheet, unless the user chose them.
const WORST: usize = 20;
/// The pictures in a row. A glyph with a source takes two.
const COLUMNS: usize = 4;
const CELL: f64 = 300.0;
const HEAD: f64 = 64.0;
const CAPTION: f64 = 44.0;

const STYLE: &str = "text{font:13px sans-serif;fill:#1d2430}.title{font-size:20px;font-weight:bold}.faint{fill:#5b6575}\
.source{fill:#e08a1e1c;stroke:#e08a1e}.before{fill:none;stroke:#e08a1e;stroke-width:1.6}.after{fill:#1d243012;stroke:#1d2430}.handle{fill:none;stroke:#2f6fde;stroke-width:.6}\
.on{fill:#1d2430}.was{fill:#a85c00}.off{fill:#fff;stroke:#2f6fde}.mark{fill:none;stroke:#c81e4b;stroke-width:1.6}";

impl Proof {
    /// A sheet of the glyphs that were asked for, or else of the worst.
    pub fn to_svg(&self) -> String {
        sheet(self)
    }
}

fn sheet(proof: &Proof) -> String {
    let ids: Vec<usize> = if proof.wanted.is_empty() {
        proof.rows.iter().take(WORST).map(|row| row.id).collect()
    } else {
        proof.wanted.clone()
    };
    let find = |id: &usize| {
        proof.rows.iter().find(|row| row.id == *id).zip(proof.drawings.iter().find(|drawing| drawing.id == *id))
    };
    let glyphs: Vec<(&Row, &Drawing)> = ids.iter().take(proof.drawings.len()).filter_map(find).collect();
    let each = 1 + usize::from(glyphs.iter().any(|(_, drawing)| drawing.before.is_some()));
    let cells = each * glyphs.len();
    let (width, height) =
        (CELL * cells.clamp(3, COLUMNS) as f64, HEAD + (CELL + CAPTION) * cells.div_ceil(COLUMNS) as f64);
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
    for (index, (row, drawing)) in (0..).step_by(each).zip(glyphs) {
        let corner = Point::new(CELL * (index % COLUMNS) as f64, HEAD + (CELL + CAPTION) * (index / COLUMNS) as f64);
        // Writing to a string cannot fail.
        let _ = glyph(&mut svg, corner, row, drawing);
    }
    svg + "</svg>\n"
}

fn glyph(svg: &mut String, corner: Point, row: &Row, drawing: &Drawing) -> std::fmt::Result {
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
        .then_translate(corner.to_vec2() + Vec2::splat(CELL / 2.0));
    let mut cell = Cell { svg, corner, place };
    if drawing.before.is_none() {
        cell.outline("after", "on", &after)?;
        let mut of_default = drawing.findings.iter().filter(|(.., master)| master.is_none());
        of_default.try_for_each(|&(_, x, y, _)| cell.dot("mark", Point::new(x, y), 8.0))?;
        return cell.caption(&row.name, &format!("{} points, {} findings", row.points[0], row.score));
    }
    cell.outline("source", "was", &before)?;
    cell.caption(&row.name, &format!("before: {} points", row.points[0]))?;
    let step = Vec2::new(CELL, 0.0);
    (cell.corner, cell.place) = (corner + step, place.then_translate(step));
    cell.path("before", &before)?;
    cell.outline("after", "on", &after)?;
    row.at.into_iter().try_for_each(|[x, y]| cell.dot("mark", (x, y).into(), 8.0))?;
    cell.caption(&row.name, &format!("after: {} points, error {:.2} ‰", row.points[1], row.score))
}

/// One picture. It is drawn in the sheet's coordinates, since many viewers scale a transformed stroke.
struct Cell<'a> {
    svg: &'a mut String,
    corner: Point,
    /// From font units to the sheet.
    place: Affine,
}

impl Cell<'_> {
    fn path(&mut self, class: &str, path: &BezPath) -> std::fmt::Result {
        write!(self.svg, "<path class=\"{class}\" d=\"")?;
        for element in path.elements() {
            match self.place * *element {
                PathEl::MoveTo(p) => write!(self.svg, "M{:.2} {:.2}", p.x, p.y),
                PathEl::LineTo(p) => write!(self.svg, "L{:.2} {:.2}", p.x, p.y),
                PathEl::QuadTo(a, p) => write!(self.svg, "Q{:.2} {:.2} {:.2} {:.2}", a.x, a.y, p.x, p.y),
                PathEl::CurveTo(a, b, p) => {
                    write!(self.svg, "C{:.2} {:.2} {:.2} {:.2} {:.2} {:.2}", a.x, a.y, b.x, b.y, p.x, p.y)
                }
                PathEl::ClosePath => write!(self.svg, "Z"),
            }?;
        }
        write!(self.svg, "\"/>")
    }

    fn dot(&mut self, class: &str, at: Point, radius: f64) -> std::fmt::Result {
        let Point { x, y } = self.place * at;
        write!(self.svg, "<circle class=\"{class}\" cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius}\"/>")
    }

    /// A path with its handles and its on-curve points.
    fn outline(&mut self, class: &str, node_class: &str, path: &BezPath) -> std::fmt::Result {
        let (mut lines, mut controls) = (BezPath::new(), vec![]);
        for segment in path.segments() {
            let handles = match segment {
                PathSeg::Cubic(cubic) => [(cubic.p0, cubic.p1), (cubic.p3, cubic.p2)],
                PathSeg::Quad(quad) => [(quad.p0, quad.p1), (quad.p2, quad.p1)],
                PathSeg::Line(_) => continue,
            };
            for (node, control) in handles {
                lines.extend([PathEl::MoveTo(node), PathEl::LineTo(control)]);
                controls.push(control);
            }
        }
        controls.dedup();
        self.path(class, path)?;
        self.path("handle", &lines)?;
        controls.into_iter().try_for_each(|control| self.dot("off", control, 1.6))?;
        path.segments().try_for_each(|segment| self.dot(node_class, segment.start(), 2.2))
    }

    fn caption(&mut self, name: &str, figures: &str) -> std::fmt::Result {
        let (x, y, name) = (self.corner.x + 16.0, self.corner.y + CELL + 10.0, escape(name));
        writeln!(
            self.svg,
            "<text x=\"{x}\" y=\"{y}\">{name}</text><text class=\"faint\" x=\"{x}\" y=\"{}\">{figures}</text>",
            y + 18.0
        )
    }
}
