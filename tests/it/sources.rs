//! Builds small UFOs.

use glyphfit::kurbo::{Point, Vec2};
use norad::{AffineTransform, Anchor, Component, Contour, ContourPoint, Glyph, Name, PointType};

use crate::support::Folder;

pub struct Ufo(pub norad::Font);

pub fn rectangle(left: i32, bottom: i32, right: i32, top: i32) -> Vec<Point> {
    [(left, bottom), (right, bottom), (right, top), (left, top)].map(|(x, y)| Point::new(x.into(), y.into())).into()
}

/// A regular polygon round (300, 350), on whole units.
pub fn disc(radius: f64, sides: u32) -> Vec<Point> {
    let vertex = |index: u32| Vec2::from_angle(std::f64::consts::TAU * f64::from(index) / f64::from(sides)) * radius;
    (0..sides).map(|index| (Point::new(300.0, 350.0) + vertex(index)).round()).collect()
}

pub fn reversed(mut points: Vec<Point>) -> Vec<Point> {
    points.reverse();
    points
}

fn name(text: &str) -> Name {
    Name::new(text).unwrap()
}

impl Ufo {
    /// The glyphs are listed as `name=character`, or by name alone. Each is a box with an advance of 600, but those
    /// whose names end in `comb` have none. They follow `.notdef` in this order.
    pub fn new(glyphs: &str, features: &str) -> Self {
        let mut ufo = Self(norad::Font::new());
        ufo.0.features = features.into();
        let mut order = vec![];
        for entry in glyphs.split_whitespace() {
            let (own, characters) = entry.split_once('=').unwrap_or((entry, ""));
            let mut glyph = Glyph::new(own);
            glyph.width = if own.ends_with("comb") { 0.0 } else { 600.0 };
            glyph.codepoints.set(characters.chars());
            ufo.0.default_layer_mut().insert_glyph(glyph);
            ufo = ufo.drawn(own, &[rectangle(100, 0, 500, 700)]);
            order.push(own);
        }
        ufo.with_lib("public.glyphOrder", serde_json::json!(order))
    }

    pub fn glyph(&mut self, name: &str) -> &mut Glyph {
        self.0.default_layer_mut().get_glyph_mut(name).unwrap()
    }

    pub fn drawn(mut self, glyph: &str, polygons: &[Vec<Point>]) -> Self {
        let point = |p: &Point| ContourPoint::new(p.x, p.y, PointType::Line, false, None, None);
        self.glyph(glyph).contours =
            polygons.iter().map(|own| Contour::new(own.iter().map(point).collect(), None)).collect();
        self
    }

    /// Each part is a base with its offset.
    pub fn built(mut self, glyph: &str, parts: &[(&str, f64, f64)]) -> Self {
        let component = |&(base, x_offset, y_offset): &(&str, f64, f64)| {
            Component::new(name(base), AffineTransform { x_offset, y_offset, ..Default::default() }, None)
        };
        self.glyph(glyph).components = parts.iter().map(component).collect();
        self.drawn(glyph, &[])
    }

    pub fn anchor(mut self, glyph: &str, anchor: &str, x: i32, y: i32) -> Self {
        self.glyph(glyph).anchors.push(Anchor::new(x.into(), y.into(), Some(name(anchor)), None, None));
        self
    }

    pub fn group(mut self, group: &str, members: &str) -> Self {
        self.0.groups.insert(name(group), members.split_whitespace().map(name).collect());
        self
    }

    pub fn kern(mut self, first: &str, second: &str, value: f64) -> Self {
        self.0.kerning.entry(name(first)).or_default().insert(name(second), value);
        self
    }

    pub fn with_lib(mut self, key: &str, value: serde_json::Value) -> Self {
        self.0.lib.insert(key.into(), plist::to_value(&value).unwrap());
        self
    }

    pub fn save(&self, folder: &Folder, path: &str) {
        std::fs::create_dir_all(folder.path(path).parent().unwrap()).unwrap();
        self.0.save(folder.path(path)).unwrap();
    }

    /// A new folder that has it as `a.ufo`.
    pub fn folder(&self) -> Folder {
        let folder = Folder::with(&[]);
        self.save(&folder, "a.ufo");
        folder
    }
}

/// A document whose weight axis runs from 400 to 700, with the source `W{weight}.ufo` at each of these weights.
pub fn designspace(weights: &[i32]) -> String {
    let source = |weight: &i32| {
        format!(
            r#"<source filename="W{weight}.ufo"><location><dimension name="Weight" xvalue="{weight}"/></location></source>"#
        )
    };
    let axis = r#"<axis tag="wght" name="Weight" minimum="400" default="400" maximum="700"/>"#;
    let sources: String = weights.iter().map(source).collect();
    format!(r#"<designspace format="5.0"><axes>{axis}</axes><sources>{sources}</sources></designspace>"#)
}
