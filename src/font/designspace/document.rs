//! The axes and sources of a designspace document. All else in it is kept as text.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;

use roxmltree::Node;

use crate::error::{Result, bad_font, past_limit};
use crate::font::MOST_REGIONS;
use crate::font::variable::{VariationAxis, follow};
use crate::outline::variable::AXIS_STEPS;

pub(super) struct Document {
    pub axes: Vec<VariationAxis>,
    /// For each axis, whether it has a list of values with nothing between them.
    pub is_discrete: Vec<bool>,
    pub sources: Vec<SourceElement>,
}

#[derive(Clone, Default)]
pub(super) struct SourceElement {
    pub file: PathBuf,
    /// Where the text has that path.
    pub file_at: Range<usize>,
    pub layer: Option<String>,
    /// In steps of a normalised coordinate.
    pub location: Vec<i16>,
    /// The glyphs for which it is no master.
    pub muted: BTreeSet<String>,
}

fn children<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

fn numbers(node: Node, name: &str) -> Result<Vec<f64>> {
    let parse = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
    let values = node.attribute(name).and_then(|text| text.split_whitespace().map(parse).collect::<Option<Vec<_>>>());
    values.filter(|values| !values.is_empty()).ok_or_else(|| {
        let line = node.document().text_pos_at(node.range().start).row;
        bad_font!("line {line}: <{}> needs a number for {name}", node.tag_name().name())
    })
}

fn number(node: Node, name: &str) -> Result<f64> {
    Ok(numbers(node, name)?[0])
}

/// The values that the sources have on an axis, in the designer's units.
fn design_values<'a>(sources: impl Iterator<Item = Node<'a, 'a>>, name: &str) -> Result<Vec<f64>> {
    let dimensions = sources.flat_map(|node| children(node, "location")).flat_map(|node| children(node, "dimension"));
    let is_on_this_axis = |node: &Node| node.attribute("name") == Some(name) && !node.has_attribute("uservalue");
    dimensions.filter(is_on_this_axis).map(|node| number(node, "xvalue")).collect()
}

/// An axis, and the map from the designer's values to normalised ones. If the axis stops short of some of the
/// `sources`, the normalised values reach out to those, so that all masters are fitted together and still interpolate.
fn axis<'a>(node: Node, sources: impl Iterator<Item = Node<'a, 'a>>) -> Result<(VariationAxis, Vec<[f64; 2]>)> {
    let (name, default) = (node.attribute("name").unwrap_or_default(), number(node, "default")?);
    let ends = if node.has_attribute("values") {
        numbers(node, "values")?
    } else {
        vec![number(node, "minimum")?, number(node, "maximum")?]
    };
    let range = |values: &[f64], default| [f64::min, f64::max].map(|most| values.iter().copied().fold(default, most));
    let [min, max] = range(&ends, default);
    let pair = |map: Node| Ok([number(map, "input")?, number(map, "output")?]);
    let mut to_design: Vec<[f64; 2]> = children(node, "map").map(pair).collect::<Result<_>>()?;
    to_design.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let [first, origin, last] = [min, default, max].map(|value| follow(&to_design, 0, value));
    let [lowest, highest] = range(&[vec![first, last], design_values(sources, name)?].concat(), origin);
    // A map may fall.
    let sign = if first <= last { 1.0 } else { -1.0 };
    let mut from_design = vec![[lowest, -sign], [origin, 0.0], [highest, sign]];
    from_design.retain(|&[value, normalised]| value != origin || normalised == 0.0);
    let mut values: Vec<f64> = to_design.iter().map(|pair| pair[0]).chain([min, default, max]).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let map = values.into_iter().map(|value| [value, follow(&from_design, 0, follow(&to_design, 0, value))]).collect();
    let tag = node.attribute("tag").unwrap_or(name).into();
    Ok((VariationAxis { tag, name: name.into(), min, default, max, map }, from_design))
}

pub(super) fn parse(text: &str) -> Result<Document> {
    let xml = roxmltree::Document::parse(text).map_err(|cause| bad_font!("its XML is malformed: {cause}"))?;
    let all = |list, item| children(xml.root_element(), list).flat_map(move |list| children(list, item));
    let (axes, from_design): (Vec<VariationAxis>, Vec<_>) =
        all("axes", "axis").map(|node| axis(node, all("sources", "source"))).collect::<Result<_>>()?;
    VariationAxis::check_count(axes.len())?;
    if axes.is_empty() {
        return Err(bad_font!("the designspace has no axes"));
    }
    if all("sources", "source").count() > MOST_REGIONS {
        return Err(past_limit!("it has more than {MOST_REGIONS} sources"));
    }
    let source = |node: Node<'_, '_>| {
        let file = node.attribute_node("filename").ok_or_else(|| bad_font!("a source has no filename"))?;
        let mut location = vec![0; axes.len()];
        for dimension in children(node, "location").flat_map(|node| children(node, "dimension")) {
            let Some(index) = axes.iter().position(|axis| dimension.attribute("name") == Some(&axis.name)) else {
                continue;
            };
            let normalised = if dimension.has_attribute("uservalue") {
                axes[index].normalised(number(dimension, "uservalue")?)
            } else {
                follow(&from_design[index], 0, number(dimension, "xvalue")?)
            };
            location[index] = (normalised * AXIS_STEPS).round() as i16;
        }
        let muted = children(node, "glyph").filter(|glyph| glyph.attribute("mute") == Some("1"));
        Ok(SourceElement {
            file: file.value().replace('\\', "/").into(),
            file_at: file.range_value(),
            layer: node.attribute("layer").map(String::from),
            location,
            muted: muted.filter_map(|glyph| glyph.attribute("name")).map(String::from).collect(),
        })
    };
    let sources: Vec<SourceElement> = all("sources", "source").map(source).collect::<Result<_>>()?;
    let mut seen = BTreeSet::new();
    if let Some(twin) = sources.iter().find(|source| !seen.insert(&source.location)) {
        return Err(bad_font!("the source {} lies where another does", twin.file.display()));
    }
    Ok(Document { axes, is_discrete: all("axes", "axis").map(|axis| axis.has_attribute("values")).collect(), sources })
}
