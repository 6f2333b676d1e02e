//! Times the fitter, the distance measure, the writer and the pack reader, each beside a peer.
//!
//! `GLYPHFIT_BENCH_PACK` names a pack to read in place of the sample's.

use std::hint::black_box;

use criterion::Criterion;

use glyphfit::kurbo::{BezPath, ParamCurve, ParamCurveNearest};
use glyphfit::pack::Pack;
use glyphfit::{Content, Font, Format, Method, OpenOptions, PackOptions, Request, Scans, Watch};

/// The plain way to a two-way distance: from eight points of each segment to every segment of the other.
fn sampled_distance(a: &BezPath, b: &BezPath) -> f64 {
    let one_way = |from: &BezPath, to: &BezPath| {
        let points = from.segments().flat_map(|seg| (0..8).map(move |i| seg.eval(f64::from(i) / 8.0)));
        points
            .map(|p| to.segments().map(|seg| seg.nearest(p, 0.01).distance_sq).fold(f64::MAX, f64::min))
            .fold(0.0, f64::max)
    };
    one_way(a, b).max(one_way(b, a)).sqrt()
}

fn main() {
    let open = |data: &[u8]| Font::from_bytes(data, &OpenOptions::default());
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let source = open(include_bytes!("../sample-fonts/HanaMinA-subset.ttf")).unwrap();
    let mut request = Request::new(Format::Otf);
    request.options.grid = Some(400.0);
    let mut published = request.clone();
    published.options.method = Method::YamadaSato;
    let fitted = request.fit(&source, Watch::default()).unwrap().fit.font;

    criterion
        .benchmark_group("fit")
        .bench_function("refined", |b| b.iter(|| request.fit(&source, Watch::default())))
        .bench_function("peer: the published method", |b| b.iter(|| published.fit(&source, Watch::default())));

    let pairs: Vec<_> =
        (0..source.glyph_count()).map(|id| (source.outline(id).unwrap(), fitted.outline(id).unwrap())).collect();
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    criterion
        .benchmark_group("distance")
        .bench_function("glyphfit", |b| b.iter(|| one_core.install(|| source.compare(&fitted, None, Watch::default()))))
        .bench_function("peer: sampling with kurbo", |b| {
            b.iter(|| pairs.iter().map(|(a, b)| sampled_distance(a, b)).sum::<f64>())
        });

    let Content::File(written) = fitted.write(Format::Otf).unwrap().content else { unreachable!() };
    let deflate = || {
        std::io::copy(
            &mut flate2::read::ZlibEncoder::new(&written[..], flate2::Compression::best()),
            &mut std::io::sink(),
        )
    };
    criterion
        .benchmark_group("write")
        .bench_function("subroutinised CFF", |b| b.iter(|| fitted.write(Format::Otf)))
        .bench_function("peer: deflating the result", |b| b.iter(deflate));

    let (page, text) = ("sample-fonts/page.png", "sample-fonts/page.txt");
    criterion
        .benchmark_group("revive")
        .bench_function("the means of a page", |b| b.iter(|| Scans::open(&[page], &[text])?.means(Watch::default())))
        .bench_function("peer: decoding that page", |b| b.iter(|| image::open(page)));

    let packed = std::env::var_os("GLYPHFIT_BENCH_PACK").map_or_else(
        || source.pack(&request.options, &PackOptions::default()).unwrap().bytes,
        |path| std::fs::read(path).unwrap(),
    );
    let mut ids = (0..).step_by(7919);
    let one_glyph = |id: usize| Pack::open(black_box(&packed)).and_then(|pack| pack.glyph(id % pack.glyph_count()));
    criterion
        .benchmark_group("pack")
        .bench_function("open and decode one glyph", |b| b.iter(|| one_glyph(ids.next().unwrap())))
        .bench_function("peer: decode the whole font", |b| b.iter(|| open(&packed)));
    criterion.final_summary();
}
