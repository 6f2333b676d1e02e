//! Has Tesseract read a page.

use std::io::{ErrorKind, Seek, Write};
use std::process::Command;

use image::GrayImage;

use super::{PageText, xml};
use crate::text::{decode_utf_8, printable};

const NOT_INSTALLED: &str = "it has no text, and tesseract is not installed; install Tesseract (the package \
    tesseract-ocr or tesseract), or give the text as hOCR, ALTO, PAGE or plain lines with --text";

/// Tesseract gets the evenly lit ink, so it need not read the file's format, and its boxes are in our pixels.
pub(in crate::scan) fn read(ink: &GrayImage, language: Option<&str>) -> Result<PageText, String> {
    let failed = |cause: std::io::Error| format!("tesseract cannot be run: {cause}");
    let mut portable_graymap = format!("P5 {} {} 255\n", ink.width(), ink.height()).into_bytes();
    portable_graymap.extend(ink.iter().map(|ink| 255 - ink));
    let mut file = tempfile::tempfile().map_err(failed)?;
    file.write_all(&portable_graymap).and_then(|()| file.rewind()).map_err(failed)?;

    let mut command = Command::new("tesseract");
    command.args(["stdin", "stdout"]).args(language.iter().flat_map(|&language| ["-l", language]));
    // Pages are read side by side, and Tesseract's own threads would only fight over the cores.
    command.args(["-c", "tessedit_create_hocr=1"]).env("OMP_THREAD_LIMIT", "1").stdin(file);
    let output = match command.output() {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Err(NOT_INSTALLED.into()),
        other => other.map_err(failed)?,
    };
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(format!("tesseract failed: {}", printable(&Vec::from_iter(said.lines()).join(" "))));
    }
    let pages = decode_utf_8(&output.stdout).map_err(|cause| cause.to_string()).and_then(|hocr| xml::parse(&hocr));
    Ok(pages.map_err(|cause| format!("what tesseract wrote cannot be read: {cause}"))?.swap_remove(0))
}
