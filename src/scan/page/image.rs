//! Decodes the pages of a PNG, JPEG or TIFF file to grey.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, ImageDecoder, ImageFormat, ImageReader};
use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::error::{Error, Result, past_limit};
use crate::text::printable;

/// The pixels of one page. A3 at 600 dpi has 70 million.
pub(in crate::scan) const MOST_PIXELS: u64 = 100_000_000;
/// The pixels along one side of a page, so that a coordinate has 16 bits.
const LONGEST_SIDE: u32 = 65_000;
/// The pages of one run.
pub(in crate::scan) const MOST_PAGES: usize = 2000;

/// One page of a file, of which only the header has been read.
#[derive(Clone, Debug)]
pub(crate) struct PageFile {
    pub path: PathBuf,
    /// Its number within the file, from 1, if that has several pages.
    pub number: Option<usize>,
    pub pixels: u64,
    /// Which image of a TIFF file it is. Thumbnails count here, but are no pages.
    directory: Option<usize>,
}

type Decoded<T> = std::result::Result<T, Box<dyn std::error::Error>>;

impl PageFile {
    /// The pages of a file. Its format is told by its content.
    pub(in crate::scan) fn all_in(path: &Path) -> Result<Vec<Self>> {
        let reader = reader(path).map_err(|cause| Error::io(path, cause))?;
        let sizes = match reader.format() {
            Some(ImageFormat::Tiff) => tiff_sizes(path),
            Some(ImageFormat::Png | ImageFormat::Jpeg) => {
                reader.into_dimensions().map(|size| vec![(None, size)]).map_err(Into::into)
            }
            _ => return Err(Error::page(path, "this is not a PNG, JPEG or TIFF image")),
        };
        let sizes = sizes.map_err(|cause| Error::page(path, unreadable(&*cause)))?;
        let mut pages = vec![];
        for &(directory, (width, height)) in &sizes {
            let pixels = u64::from(width) * u64::from(height);
            if pixels > MOST_PIXELS || width.max(height) > LONGEST_SIDE {
                return Err(past_limit!(
                    "{}: it has {width} × {height} pixels; the limits are {} million, and {LONGEST_SIDE} to a side",
                    path.display(),
                    MOST_PIXELS / 1_000_000
                ));
            }
            let number = (sizes.len() > 1).then_some(pages.len() + 1);
            pages.push(Self { path: path.into(), number, pixels, directory });
        }
        Ok(pages)
    }

    /// The name of its file, without the folder.
    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into()
    }

    /// That name, and its number within the file.
    pub fn name(&self) -> String {
        self.number.map_or(self.file_name(), |number| format!("{} page {number}", self.file_name()))
    }

    pub(in crate::scan) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::page(&self.path, self.number.map_or(cause.to_string(), |number| format!("page {number}: {cause}")))
    }

    /// The page the right way up, with 0 for black.
    pub(in crate::scan) fn decode(&self) -> Result<GrayImage> {
        let decoded = match self.directory {
            Some(directory) => decode_tiff(&self.path, directory),
            None => decode_plain(&self.path),
        };
        let (grey, orientation) = decoded.map_err(|cause| self.error(unreadable(&*cause)))?;
        let mut image = DynamicImage::from(grey);
        image.apply_orientation(orientation);
        Ok(image.into_luma8())
    }
}

fn unreadable(cause: &dyn std::error::Error) -> String {
    format!("the image cannot be decoded: {}", printable(cause.to_string().trim()))
}

fn reader(path: &Path) -> io::Result<ImageReader<BufReader<File>>> {
    let mut reader = ImageReader::new(BufReader::new(File::open(path)?)).with_guessed_format()?;
    // The size has been checked against our own limits.
    reader.no_limits();
    Ok(reader)
}

/// The grey of a pixel on white paper, from the 8-bit samples of grey or RGB, with or without alpha.
fn grey_of(samples: &[u8]) -> u8 {
    let luma = |r: u8, g: u8, b: u8| ((77 * u32::from(r) + 150 * u32::from(g) + 29 * u32::from(b)) >> 8) as u8;
    let on_white = |grey: u8, alpha: u8| 255 - (u32::from(255 - grey) * u32::from(alpha) / 255) as u8;
    match *samples {
        [grey, alpha] => on_white(grey, alpha),
        [r, g, b] => luma(r, g, b),
        [r, g, b, alpha] => on_white(luma(r, g, b), alpha),
        _ => samples[0],
    }
}

fn decode_plain(path: &Path) -> Decoded<(GrayImage, Orientation)> {
    let mut decoder = reader(path)?.into_decoder()?;
    let orientation = decoder.orientation()?;
    let image = DynamicImage::from_decoder(decoder)?;
    let (width, height) = (image.width(), image.height());
    let grey = match image {
        DynamicImage::ImageLuma8(grey) => grey.into_raw(),
        image if image.color().has_alpha() => image.into_rgba8().chunks_exact(4).map(grey_of).collect(),
        image => image.into_rgb8().chunks_exact(3).map(grey_of).collect(),
    };
    Ok((GrayImage::from_raw(width, height, grey).ok_or("it is cut short")?, orientation))
}

/// A file whose bits can be read in reverse. Fax machines fill each byte from its low bit, which `tiff` leaves to us.
struct TiffFile {
    file: BufReader<File>,
    reverses_bits: bool,
}

impl Read for TiffFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        if self.reverses_bits {
            buffer[..count].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        Ok(count)
    }
}

impl Seek for TiffFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

fn tiff_decoder(path: &Path) -> Decoded<Decoder<TiffFile>> {
    let mut limits = tiff::decoder::Limits::default();
    // Four samples of 16 bits.
    limits.decoding_buffer_size = 8 * MOST_PIXELS as usize;
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    Ok(Decoder::new(TiffFile { file: BufReader::new(File::open(path)?), reverses_bits: false })?.with_limits(limits))
}

type DirectoryAndSize = (Option<usize>, (u32, u32));

fn tiff_sizes(path: &Path) -> Decoded<Vec<DirectoryAndSize>> {
    const THUMBNAIL: u32 = 1;
    let (mut decoder, mut sizes) = (tiff_decoder(path)?, vec![]);
    // Each page may have a thumbnail. The caller refuses what is past the limit.
    for directory in 0..=2 * MOST_PAGES + 1 {
        let kind: u32 = decoder.find_tag_unsigned(Tag::NewSubfileType)?.unwrap_or(0);
        if directory == 0 || kind & THUMBNAIL == 0 {
            sizes.push((Some(directory), decoder.dimensions()?));
        }
        if !decoder.more_images() {
            break;
        }
        decoder.next_image()?;
    }
    Ok(sizes)
}

fn decode_tiff(path: &Path, directory: usize) -> Decoded<(GrayImage, Orientation)> {
    let mut decoder = tiff_decoder(path)?;
    decoder.seek_to_image(directory)?;
    let ((width, height), colour) = (decoder.dimensions()?, decoder.colortype()?);
    let orientation = decoder.find_tag_unsigned(Tag::Orientation)?.and_then(Orientation::from_exif);
    let has_planes = decoder.find_tag_unsigned(Tag::PlanarConfiguration)? == Some(2_u16);
    decoder.inner().reverses_bits = decoder.find_tag_unsigned(Tag::FillOrder)? == Some(2_u16);
    let samples: Vec<u8> = match decoder.read_image()? {
        DecodingResult::U8(samples) => samples,
        DecodingResult::U16(samples) => samples.into_iter().map(|sample| (sample >> 8) as u8).collect(),
        _ => return Err("its samples are not integers of up to 16 bits".into()),
    };
    let pixels = samples.chunks_exact(colour.num_samples().into());
    let grey = match colour {
        ColorType::Gray(bits @ (1 | 2 | 4)) => unpacked(&samples, width as usize, bits.into()),
        ColorType::Gray(8 | 16) => samples,
        // Only the first plane has been read. It shows black ink as well as any.
        ColorType::RGB(8 | 16) | ColorType::RGBA(8 | 16) | ColorType::YCbCr(8) if has_planes => samples,
        ColorType::GrayA(8 | 16) | ColorType::RGB(8 | 16) | ColorType::RGBA(8 | 16) => pixels.map(grey_of).collect(),
        ColorType::YCbCr(8) => pixels.map(|pixel| pixel[0]).collect(),
        ColorType::CMYK(8 | 16) => pixels.map(|inks| (255 - grey_of(&inks[..3])).saturating_sub(inks[3])).collect(),
        _ => return Err(format!("its colours are {colour:?}; save it as grey or RGB").into()),
    };
    let grey = GrayImage::from_raw(width, height, grey).ok_or("it is cut short")?;
    Ok((grey, orientation.unwrap_or(Orientation::NoTransforms)))
}

/// Samples of fewer than 8 bits. Each row starts on a new byte.
fn unpacked(packed: &[u8], width: usize, bits: usize) -> Vec<u8> {
    let (white, in_byte) = ((1 << bits) - 1, 8 / bits);
    let spread = |byte: u8| -> [u8; 8] {
        std::array::from_fn(|place| (byte >> (8 - bits * (place % in_byte + 1)) & white) * (255 / white))
    };
    let table = Vec::from_iter((0..=255).map(spread));
    let mut grey = Vec::with_capacity(packed.len() * in_byte);
    for row in packed.chunks_exact(width.div_ceil(in_byte)) {
        let end = grey.len() + width;
        row.iter().for_each(|&byte| grey.extend_from_slice(&table[usize::from(byte)][..in_byte]));
        grey.truncate(end);
    }
    grey
}
