//! The HTML report: one file, with its style, script and data inside.

use super::proof::Proof;
use crate::text::printable;

/// The glyph view, which the editor shares.
pub(crate) const VIEW_SCRIPT: &str =
    concat!(include_str!("web/outline.js"), include_str!("web/input.js"), include_str!("web/glyph-view.js"));
pub(crate) const VIEW_STYLE: &str = include_str!("web/glyph-view.css");

pub(crate) fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Proof {
    /// A page that needs no other file.
    pub fn to_html(&self) -> String {
        // With no `<` in it, the data cannot end its element.
        let data = serde_json::to_string(self).expect("a proof has only text keys").replace('<', "\\u003c");
        let parts = [
            (
                "<title>glyphfit</title>",
                format!("<title>{}: {}</title>", escape(&self.font), self.overview.kind.to_lowercase()),
            ),
            ("<!-- style -->", format!("<style>{VIEW_STYLE}{}</style>", include_str!("web/report.css"))),
            ("<!-- data -->", format!("<script id=\"data\" type=\"application/json\">{data}</script>")),
            (
                "<!-- script -->",
                format!(
                    "<script>{VIEW_SCRIPT}{}{}{}{}</script>",
                    include_str!("web/axes.js"),
                    include_str!("web/waterfall.js"),
                    include_str!("web/revival.js"),
                    include_str!("web/report.js")
                ),
            ),
        ];
        parts.iter().fold(include_str!("web/report.html").to_owned(), |page, (mark, part)| page.replacen(mark, part, 1))
    }
}
