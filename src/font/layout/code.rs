//! Feature code as a list of blocks, between which generated features are put.

use std::collections::{BTreeMap, BTreeSet};

use fea_rs::{Kind, Node, NodeOrToken, ParseTree, Token};

/// The comment with which font editors mark the place for generated rules.
const MARKER: &str = "# Automatic Code";

/// Whether feature code allows this character within a name.
pub(super) fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_.+*:^~!/-".contains(character)
}

/// The comment, string, name or single character that the code starts with.
pub(in crate::font) fn first_word(code: &str) -> Option<&str> {
    let first = code.chars().next()?;
    let end = match first {
        '#' => code.find(['\n', '\r']),
        '"' => code[1..].find('"').map(|last| last + 2),
        _ if is_in_name(first) => code.find(|character| !is_in_name(character)),
        _ => Some(first.len_utf8()),
    };
    Some(&code[..end.unwrap_or(code.len())])
}

/// A feature that a writer made.
#[derive(Default)]
pub(super) struct NewFeature {
    pub tag: &'static str,
    /// Lookups that come before all features of the same writer.
    pub early_lookups: String,
    /// Lookups that come just before this feature.
    pub lookups: String,
    /// The statements within its block.
    pub body: String,
}

#[derive(Default)]
struct CodeBlock {
    text: String,
    feature: Option<String>,
    /// The statements before and after its marker, if it has one.
    around_marker: Option<[String; 2]>,
    is_gdef: bool,
    /// Whether the writer at work has added it.
    is_new: bool,
}

pub(super) struct LanguageSystem {
    pub script: String,
    pub language: String,
}

#[derive(Default)]
pub(super) struct FeatureFile {
    blocks: Vec<CodeBlock>,
    pub language_systems: Vec<LanguageSystem>,
    pub has_glyph_classes: bool,
    pub has_carets: bool,
    /// The mark classes that the code defines. Each has the anchors of the glyphs that it names one by one.
    pub mark_classes: BTreeMap<String, BTreeMap<String, Vec<i16>>>,
    /// The names of its classes and lookups.
    taken: BTreeSet<String>,
}

fn is_meant(token: &&Token) -> bool {
    !matches!(token.kind, Kind::Whitespace | Kind::Comment)
}

/// The compiler would end a lookup at a marker that no writer has used.
fn without_comments<'a>(tokens: impl Iterator<Item = &'a Token>) -> String {
    tokens.filter(|token| token.kind != Kind::Comment).map(Token::as_str).collect()
}

fn word(node: &Node, index: usize) -> String {
    node.iter_tokens().filter(is_meant).nth(index).map_or("", Token::as_str).into()
}

/// The statements of a feature before and after its marker. One in a lookup within the feature does not count.
fn around_marker(feature: &Node) -> Option<[String; 2]> {
    let tokens: Vec<&Token> = feature.iter_tokens().collect();
    let start = tokens.iter().position(|token| token.kind == Kind::LBrace)? + 1;
    let body = tokens.get(start..tokens.iter().rposition(|token| token.kind == Kind::RBrace)?)?;
    let mut depth = 0;
    let marker = body.iter().position(|token| {
        depth += i32::from(token.kind == Kind::LBrace) - i32::from(token.kind == Kind::RBrace);
        depth == 0 && token.kind == Kind::Comment && token.as_str().starts_with(MARKER)
    })?;
    let text = |part: &[&Token]| {
        let has_statements = part.iter().any(is_meant);
        if has_statements { without_comments(part.iter().copied()) } else { Default::default() }
    };
    Some([text(&body[..marker]), text(&body[marker + 1..])])
}

impl CodeBlock {
    fn plain(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    fn feature(tag: &str, body: &str) -> Self {
        Self { feature: Some(tag.into()), ..Self::plain(format!("\nfeature {tag} {{\n{body}\n}} {tag};\n")) }
    }

    fn generated(feature: &NewFeature) -> Self {
        let block = Self::feature(feature.tag, &feature.body);
        Self { text: format!("\n{}{}", feature.lookups, block.text), is_new: true, ..block }
    }
}

impl FeatureFile {
    pub fn of(tree: &ParseTree) -> Self {
        let mut file = Self::default();
        for child in tree.root().iter_children() {
            let block = match child {
                NodeOrToken::Token(token) => CodeBlock::plain(token.as_str().into()),
                NodeOrToken::Node(node) => file.read(node),
            };
            file.blocks.push(block);
        }
        file
    }

    fn read(&mut self, node: &Node) -> CodeBlock {
        let is_name = |token: &&Token| matches!(token.kind, Kind::NamedGlyphClass | Kind::Label);
        self.taken.extend(node.iter_tokens().filter(is_name).map(|token| token.as_str().into()));
        let mut block = CodeBlock::plain(without_comments(node.iter_tokens()));
        match node.kind() {
            Kind::FeatureNode => (block.feature, block.around_marker) = (Some(word(node, 1)), around_marker(node)),
            Kind::LanguageSystemNode => {
                self.language_systems.push(LanguageSystem { script: word(node, 1), language: word(node, 2) });
            }
            Kind::MarkClassNode => self.read_mark_class(node),
            Kind::GdefTableNode => {
                block.is_gdef = true;
                let has = |kind: Kind| node.iter_children().any(|child| child.kind() == kind);
                self.has_glyph_classes |= has(Kind::GdefClassDefNode);
                self.has_carets |= has(Kind::GdefLigatureCaretNode);
            }
            _ => {}
        }
        block
    }

    fn read_mark_class(&mut self, statement: &Node) {
        let words = |kind: Kind| statement.iter_tokens().filter(move |token| token.kind == kind).map(Token::as_str);
        let Some(class) = words(Kind::NamedGlyphClass).last() else { return };
        let anchor = Vec::from_iter(words(Kind::Number).filter_map(|number| number.parse().ok()));
        let members = words(Kind::GlyphName).map(|glyph| (glyph.to_owned(), anchor.clone()));
        self.mark_classes.entry(class.into()).or_default().extend(members);
    }

    pub fn text(&self) -> String {
        self.blocks.iter().map(|block| block.text.as_str()).collect()
    }

    pub fn has_gdef(&self) -> bool {
        self.blocks.iter().any(|block| block.is_gdef)
    }

    /// Whether the code has this feature, and no marker to ask for generated rules too.
    pub fn is_complete(&self, tag: &str) -> bool {
        self.blocks.iter().any(|block| block.feature.as_deref() == Some(tag)) && self.marker(tag).is_none()
    }

    fn marker(&self, tag: &str) -> Option<usize> {
        self.blocks.iter().position(|block| block.feature.as_deref() == Some(tag) && block.around_marker.is_some())
    }

    /// The languages that are declared for a script, apart from its default.
    pub fn languages(&self, script: &str) -> impl Iterator<Item = &str> {
        let systems = self.language_systems.iter().filter(move |system| system.script == script);
        systems.map(|system| system.language.as_str()).filter(|&language| language != "dflt")
    }

    /// A name for a class or a lookup that is like `wanted`, and not yet taken.
    pub fn new_name(&mut self, wanted: &str) -> String {
        let numbered = (self.taken.len()..).map(|number| format!("{wanted}_{number}"));
        let name = std::iter::once(wanted.to_owned()).chain(numbered).find(|name| !self.taken.contains(name));
        self.taken.extend(name.clone());
        name.unwrap_or_default()
    }

    /// Adds one writer's features. Each goes to its marker, together with those before it that have none, and the
    /// rest go to the end. `classes` go to the top.
    pub fn insert(&mut self, classes: String, features: &[NewFeature], heeds_markers: bool) {
        let mut waiting = vec![];
        for feature in features {
            waiting.push(CodeBlock::generated(feature));
            if !heeds_markers {
                continue;
            }
            let Some(index) = self.marker(feature.tag) else { continue };
            let halves = self.blocks[index].around_marker.take().unwrap_or_default();
            let [before, after] = halves.map(|body| (!body.is_empty()).then(|| CodeBlock::feature(feature.tag, &body)));
            self.blocks.splice(index..=index, before.into_iter().chain(waiting.drain(..)).chain(after));
        }
        self.blocks.extend(waiting);
        let Some(first) = self.blocks.iter().position(|block| block.is_new) else { return };
        self.blocks.iter_mut().for_each(|block| block.is_new = false);
        // The lookups of `abvm` and `blwm` come after those of `mark` and `mkmk`, though the features come before.
        let (last, rest): (Vec<_>, Vec<_>) =
            features.iter().partition(|new_feature| matches!(new_feature.tag, "abvm" | "blwm"));
        let early: String = rest.iter().chain(&last).map(|feature| feature.early_lookups.as_str()).collect();
        self.blocks.insert(first, CodeBlock::plain(format!("\n{early}")));
        self.blocks.insert(0, CodeBlock::plain(classes));
    }

    /// Adds statements to the GDEF block, which is made if need be.
    pub fn add_to_gdef(&mut self, statements: &str) {
        let generated = self.blocks.iter_mut().find(|block| block.is_gdef);
        match generated.and_then(|block| Some((block.text.rfind('}')?, block))) {
            Some((end, block)) => block.text.insert_str(end, statements),
            None => self.blocks.push(CodeBlock::plain(format!("\ntable GDEF {{\n{statements}}} GDEF;\n"))),
        }
    }
}
