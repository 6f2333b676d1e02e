//! Reads hOCR, ALTO and PAGE.

use kurbo::{Point, Rect, Size};
use roxmltree::{Document, Node, ParsingOptions};

use super::{PageText, Span};
use crate::text::{MOST_XML_NESTING, nests_too_deep};

/// The classes that hOCR gives to a line.
const HOCR_LINES: [&str; 6] = ["ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_textfloat", "ocr_caption"];

pub(super) fn parse(text: &str) -> Result<Vec<PageText>, String> {
    if nests_too_deep(text) {
        return Err(format!("its elements lie more than {MOST_XML_NESTING} deep"));
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document =
        Document::parse_with_options(text, options).map_err(|cause| format!("its XML is malformed: {cause}"))?;
    let root = document.root_element();
    let pages: Vec<PageText> = match root.tag_name().name() {
        "alto" => named(root, "Page").map(alto_page).collect(),
        "PcGts" => named(root, "Page").map(page_xml_page).collect(),
        _ => root.descendants().filter(|&node| has_class(node, &["ocr_page"])).map(hocr_page).collect(),
    };
    if pages.is_empty() { Err("this is XML, but has no page of hOCR, ALTO or PAGE".into()) } else { Ok(pages) }
}

fn named<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants().filter(move |inner| inner.has_tag_name(name))
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

fn attribute(node: Node, name: &str) -> Option<f64> {
    number(node.attribute(name)?)
}

fn size(node: Node, width: &str, height: &str) -> Option<Size> {
    Some(Size::new(attribute(node, width)?, attribute(node, height)?))
}

// hOCR

fn has_class(node: Node, wanted: &[&str]) -> bool {
    node.attribute("class").is_some_and(|classes| classes.split_whitespace().any(|class| wanted.contains(&class)))
}

/// The numbers of one property in an element's title.
fn property<const N: usize>(node: Node, name: &str) -> Option<[f64; N]> {
    let values = node.attribute("title")?.split(';').find_map(|property| property.trim().strip_prefix(name))?;
    values.split_whitespace().map(number).collect::<Option<Vec<f64>>>()?.try_into().ok()
}

fn hocr_span(node: Node) -> Option<Span> {
    let [x0, y0, x1, y1] = property(node, "bbox ")?;
    let mut text = String::from_iter(node.descendants().filter(Node::is_text).filter_map(|inner| inner.text()));
    if has_class(node, &["ocrx_word"]) {
        // Each of its letters may be an element on a line of its own.
        text.retain(|letter| !letter.is_whitespace());
    }
    let confidence = property(node, "x_wconf ").map(|[percent]| percent / 100.0);
    Some(Span { text, region: Rect::new(x0, y0, x1, y1).abs(), confidence })
}

fn hocr_page(page: Node) -> PageText {
    let is_line = |node: &Node| has_class(*node, &HOCR_LINES);
    let spans = |line: Node| {
        let words = line.descendants().filter(|&node| has_class(node, &["ocrx_word"]));
        let words = Vec::from_iter(words.filter_map(hocr_span));
        if words.is_empty() { Vec::from_iter(hocr_span(line)) } else { words }
    };
    let innermost =
        page.descendants().filter(|node| is_line(node) && !node.descendants().skip(1).any(|inner| is_line(&inner)));
    let size = property(page, "bbox ").map(|[_, _, width, height]| Size::new(width, height));
    PageText::Placed { lines: innermost.map(spans).collect(), size }
}

// ALTO

fn alto_region(node: Node) -> Option<Rect> {
    let corner = Point::new(attribute(node, "HPOS")?, attribute(node, "VPOS")?);
    Some(Rect::from_origin_size(corner, size(node, "WIDTH", "HEIGHT")?))
}

fn alto_line(line: Node) -> Vec<Span> {
    let content = |node: Node| node.attribute("CONTENT").unwrap_or_default().to_owned();
    let span =
        |word: Node| Some(Span { text: content(word), region: alto_region(word)?, confidence: attribute(word, "WC") });
    let whole = || {
        let text = Vec::from_iter(named(line, "String").map(content)).join(" ");
        Vec::from_iter(alto_region(line).map(|region| Span { text, region, confidence: None }))
    };
    let mut spans: Vec<Span> = named(line, "String").map(span).collect::<Option<_>>().unwrap_or_else(whole);
    // The hyphen that ends a line is an element of its own, which need not say where it is.
    if let (Some(_), Some(last), Some(region)) = (named(line, "HYP").next(), spans.last_mut(), alto_region(line)) {
        last.text.push('-');
        last.region.x1 = last.region.x1.max(region.x1);
    }
    spans
}

fn alto_page<'a>(page: Node<'a, 'a>) -> PageText {
    PageText::Placed { lines: named(page, "TextLine").map(alto_line).collect(), size: size(page, "WIDTH", "HEIGHT") }
}

// PAGE

fn page_xml_span(node: Node) -> Option<Span> {
    let child = |name: &str| node.children().find(|child| child.has_tag_name(name));
    let (coords, reading) = (child("Coords")?, child("TextEquiv")?);
    let listed = coords.attribute("points").unwrap_or_default().split_whitespace();
    let listed = listed.filter_map(|pair| pair.split_once(',')).map(|(x, y)| number(x).zip(number(y)));
    // Before 2013, each point was an element.
    let elements = named(coords, "Point").map(|point| attribute(point, "x").zip(attribute(point, "y")));
    let region =
        listed.chain(elements).flatten().map(|point| Rect::from_points(point, point)).reduce(|a, b| a.union(b))?;
    Some(Span {
        text: named(reading, "Unicode").next()?.text()?.into(),
        region,
        confidence: attribute(reading, "conf"),
    })
}

fn page_xml_page<'a>(page: Node<'a, 'a>) -> PageText {
    let spans = |line: Node| {
        let words = Vec::from_iter(named(line, "Word").filter_map(page_xml_span));
        if words.is_empty() { Vec::from_iter(page_xml_span(line)) } else { words }
    };
    PageText::Placed {
        lines: named(page, "TextLine").map(spans).collect(),
        size: size(page, "imageWidth", "imageHeight"),
    }
}
